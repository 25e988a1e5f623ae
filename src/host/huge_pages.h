/* Puts the heap on huge pages, where the system has them. */
#ifndef AS386_HOST_HUGE_PAGES_H
#define AS386_HOST_HUGE_PAGES_H

/* Call it before the work starts. It returns a block to free after the work, or NULL. */
void *prefer_huge_pages(void);

#endif
