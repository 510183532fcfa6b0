"""Binder starts JupyterLab itself, so it gets here what `relkit lab` would set."""

c = get_config()  # noqa: F821
c.LabApp.default_url = c.JupyterNotebookApp.default_url = "/lab/tree/notebooks/00-start-here.ipynb"
c.ContentsManager.pre_save_hook = "relkit.course.saving.before_save"
