"""Speed and memory, measured beside peers. docs/performance.md lists the commands."""
