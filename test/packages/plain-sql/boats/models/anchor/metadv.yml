metadv:
  package: anchor
  targets: [{ name: boat }]
  sources: !include ../../sources.yml
