/* A kernel that writes one line under those of the loader. */
#include <stdint.h>

enum { COLUMNS = 80, LIGHT_GREEN = 0x0A00 };
enum { CRTC_INDEX = 0x3D4, CRTC_DATA = 0x3D5, CURSOR_HIGH = 14, CURSOR_LOW = 15 };

/* These come from entry.asm and kernel.ld. */
void write_port(uint16_t port, uint8_t value);
extern volatile uint16_t screen[];

void kernel_main(uint32_t row);

static uint32_t cursor;

static void print(const char *text)
{
    for (; *text; text++) {
        screen[cursor++] = (uint16_t)(LIGHT_GREEN | (uint8_t)*text);
    }
    write_port(CRTC_INDEX, CURSOR_HIGH);
    write_port(CRTC_DATA, (uint8_t)(cursor >> 8));
    write_port(CRTC_INDEX, CURSOR_LOW);
    write_port(CRTC_DATA, (uint8_t)cursor);
}

void kernel_main(uint32_t row)
{
    cursor = row * COLUMNS;
    print("The C kernel is running.");
}
