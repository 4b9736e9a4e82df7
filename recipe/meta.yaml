{% set version = "0.3.0" %}

package:
  name: bubblefinder
  version: {{ version }}

source:
  # Bioconda wants the url and sha256 of a released archive in this line's place.
  path: ..

build:
  number: 0
  script:
    - cargo-bundle-licenses --format yaml --output THIRDPARTY.yml
    - cargo install --locked --no-track --root "$PREFIX" --path .
  run_exports:
    - {{ pin_subpackage("bubblefinder", max_pin="x.x") }}

requirements:
  build:
    - {{ compiler("rust") }}
    - {{ compiler("c") }}
    - {{ stdlib("c") }}
    - cargo-bundle-licenses

test:
  source_files:
    - data/example.gfa
  commands:
    - bubblefinder --version
    - bubblefinder vcf data/example.gfa | grep -q '>1>4'

about:
  license: MIT
  license_family: MIT
  license_file:
    - LICENSE
    - THIRDPARTY.yml
  summary: Finds the snarls, superbubbles and ultrabubbles of a pangenome graph, and writes them as VCF

extra:
  identifiers:
    - doi:10.48550/arXiv.2511.21919
