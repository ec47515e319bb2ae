include ../support/common.mk

counted.elf: counted.c $(SUPPORT)
	$(CC) $(CFLAGS) -O0 $< ../support/startup.c -o $@ $(LDFLAGS)
