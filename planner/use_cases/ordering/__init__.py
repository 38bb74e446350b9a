"""An order from first to last: record, send, change, receive and chase it."""
