"""Readers of workbooks, web pages and database tables. They run in a process of their own, and never import Django.

A damaged or hostile file can make a parser abort, loop or ask for terabytes, and only another process survives that.
"""
