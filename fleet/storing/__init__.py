"""Writing records: one at a time (`records`) or by the batch (`bulk`), always in a turn that `lock` gives."""
