from benchmarks.estimators import rows, table

print(table(rows()))
