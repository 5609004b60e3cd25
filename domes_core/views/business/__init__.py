"""The business case in words and tables, in English and German. The app, the command line and the report read these."""
