"""The wear of wheels: changes of wheelset, rates of wear, and the run left to a limit."""
