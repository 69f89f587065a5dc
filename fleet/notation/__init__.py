"""How people write numbers and dates. Forms, the API and import all read them here, and none of them guesses."""
