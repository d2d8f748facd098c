# rattler-build build --recipe packaging/conda --channel conda-forge
context:
  version: 1.1.0

package:
  name: mathull
  version: ${{ version }}

source:
  path: ../..

build:
  number: 0
  script:
    - cmake -B build-conda -G Ninja ${CMAKE_ARGS} -DCMAKE_INSTALL_PREFIX=$PREFIX -DCMAKE_INSTALL_LIBDIR=lib
      -DCMAKE_BUILD_TYPE=Release -DMATHULL_TESTS=OFF -DMATHULL_PYTHON=$PYTHON
    - cmake --build build-conda -j $CPU_COUNT
    - cmake --install build-conda

requirements:
  build:
    - ${{ compiler('c') }}
    - ${{ stdlib('c') }}
    - cmake
    - ninja
    - pkg-config
  host:
    - openmpi >=5
    - libtiff >=4.5
    - geotiff
    - proj
    - libsqlite
    - libpng
    - jansson
    - libdeflate
    - zlib
    - zstd
    - expat
    - python
    # So that the package is built for a Python which has them.
    - pandas
    - matplotlib-base
  run:
    - python
    - numpy
    - pandas
    - matplotlib-base

tests:
  - script:
      - mathull --version
  - python:
      imports:
        - mathull
      pip_check: false

about:
  summary: Exact geometry of every figure in huge rasters, on threads or MPI ranks
