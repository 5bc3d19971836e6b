"""Our own search for typos. It only proposes candidates; ``judging`` decides."""
