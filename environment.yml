# The conda route. From this folder:
#   conda env create -f environment.yml
#   conda activate relkit-course
#   relkit lab
name: relkit-course
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - numpy>=1.26.4
  - scipy>=1.11.4
  - sympy>=1.14,<1.15
  - mpmath>=1.3,<1.4  # sympy 1.14 calls functions that mpmath 1.4 deprecates
  - matplotlib-base>=3.9
  - pillow>=10.0
  - ipywidgets>=8.1
  - ipykernel>=6.29
  - jupyterlab>=4.2
  - nbclient>=0.10
  - nbformat>=5.10.4
  - openpyxl>=3.1.3
  - filelock>=3.13
  - markdown-it-py>=3.0
  - pip
  - pip:
      - --editable .
