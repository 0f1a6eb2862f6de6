"""Files as people save and open them: text, CSV and workbooks."""
