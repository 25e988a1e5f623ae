/* The opcode map and the ModR/M and SIB tables, as JSON. */
#ifndef AS386_PLAYGROUND_MODULE_TABLES_H
#define AS386_PLAYGROUND_MODULE_TABLES_H

#include "src/explain/instruction/explanation.h"

/* Adds the members "one_byte", "two_byte", "modrm16", "modrm32" and "sib" to an open object. */
void json_tables(Buffer *out, Machine machine);

/* Adds the member "cells": which table each of an instruction's first bytes is looked up in. */
void json_cells(Buffer *out, const Explanation *explanation);

#endif
