/* A second file, whose statics are out of scope in the first or hidden by its own. */
static int hidden = 22;
static int only_here = 33;
int WATCHDOG = 44;

int other(void) { return hidden++ + only_here++; }

/* The name of a global in the first file, which never sees this. */
#define letter 99
