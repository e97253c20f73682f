"""Works out, before any job starts, which jobs the config asks for."""
