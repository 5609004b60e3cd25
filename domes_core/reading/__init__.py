"""Bytes to text, tables and hours. Nothing here knows a district."""
