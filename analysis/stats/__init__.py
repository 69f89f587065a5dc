"""The estimators, one method a file. They need numpy and scipy, and know nothing of wagons or Django."""
