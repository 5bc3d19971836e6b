"""Documents to findings: what is offered as true, in which context, and which link to blame."""
