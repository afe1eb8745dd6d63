"""The add-in in LibreOffice Calc: an extension that asks a Python process of ours."""
