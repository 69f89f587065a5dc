"""The six life laws: what each says given its parameters (`families`), and fitting them to lives (`fitting`)."""
