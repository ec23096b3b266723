- name: raw_boats
  load_date: Loaded At
  record_source: it's C:\data
  columns:
    - { name: Boat No, target: [{ target_name: boat }] }
    - { name: order, target: [{ attribute_of: boat, target_attribute: boat_name }] }
- name: raw_wrecks
  columns:
    - { name: boat, target: [{ target_name: boat }] }
    - { name: boat_name, target: [{ attribute_of: boat }] }
