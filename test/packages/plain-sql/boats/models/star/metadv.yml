metadv:
  package: dimensional
  targets: [{ name: boat }]
  sources: !include ../../sources.yml
