"""The study of wheel wear, and one wagon's part of it."""
