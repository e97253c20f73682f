# For `snakemake --sdm conda`. It holds the libraries only: jobs run the package's own source.
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - annotated-types==0.8.0
      - cvxpy==1.9.4
      - grimp==3.21
      - gurobipy==14.0.0
      - jinja2==3.1.6
      - matplotlib==3.11.2
      - narwhals==2.31.0
      - networkx==3.6.1
      - numba==0.68.1
      - numpy==2.4.6
      - openpyxl==3.1.5
      - pandas==3.1.2
      - platformdirs==4.16.0
      - pyarrow==26.0.1
      - pydantic==2.14.4
      - requests==2.34.2
      - ruamel.yaml==0.19.1
      - scipy==1.17.1
      - seaborn==0.13.2
      - threadpoolctl==3.8.0
      - xlrd==2.0.2
