"""The workbench's windows. Start reading at `panel.py`.

`focus.py` follows the selection and the document, and `job.py` asks the worker without blocking the
window. `pages.py` chooses what each tab says, `results.py` draws that as text, and `overlay.py`
marks the 3D view. The other files are the panel's forms and the toolbar.

A page is the worker's answer to the panel: the main figures, and the blocks that each tab shows.
"""
