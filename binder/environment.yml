# Binder reads this file and ignores the one at the root. postBuild then installs relkit itself.
# The pins are pip's, so that `.ci/run binder` can install and try exactly these versions.
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - numpy==2.4.6
      - scipy==1.17.1
      - sympy==1.14.0
      - mpmath==1.3.0
      - matplotlib==3.11.2
      - pillow==13.0.0
      - ipywidgets==8.1.9
      - ipykernel==7.4.0
      - jupyterlab==4.7.0
      - notebook==7.7.0  # Binder installs it anyway; this is the one that suits jupyterlab above
      - nbclient==0.11.0
      - nbformat==5.11.1
      - openpyxl==3.1.5
      - filelock==4.7.0
      - markdown-it-py==4.4.0
