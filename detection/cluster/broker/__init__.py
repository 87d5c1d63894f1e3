"""Broadcasting changes through RocketMQ.

The database is authoritative: a message that is lost, late, repeated or forged can delay a
process, but never leave it with other words than the database's.

`consumer` and `publisher` each run the native library in a child process (`parent` starts it, and
`child` is its program). `routes` asks the servers directly, and `messages` is the format.
"""
