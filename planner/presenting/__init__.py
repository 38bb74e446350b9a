"""Figures as people and their spreadsheets read them."""
