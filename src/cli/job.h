/*
 * The state of one run of as386: its inputs, their modules, its messages and its outputs. Outputs
 * are built in memory and written together at the end, so that a failed run changes no object or
 * program.
 */
#ifndef AS386_CLI_JOB_H
#define AS386_CLI_JOB_H

#include "src/boot/boot.h"
#include "src/cli/options/options.h"
#include "src/link/link.h"
#include "src/module/trace.h"

/* A file to write when the job finishes. */
typedef struct {
    const char *path;
    Buffer *content;
    bool despite_errors;
    bool keeps_rest; /* as in Output */
} PendingOutput;

typedef struct {
    const Options *options;
    Arena arena;
    Sources *sources;
    Diagnostics *diagnostics;
    uint32_t count; /* of inputs and library members; the next three have an item for each */
    const SourceFile **files; /* NULL for a member, and for one that could not be read */
    Module *modules;
    Trace *traces;      /* empty for an object, and unless a report or check needs them */
    const char *syntax; /* of the first source, as --syntax names it; or NULL */
    Buffer decoded;     /* the bytes of --decode */
    Image image;
    bool linked;        /* the image is whole; never for an object's format */
    bool checks_dos;    /* the sources are traced for the checks of a DOS program */
    BootRoom boot_room; /* under --boot, for the map and the page */
    VECTOR(PendingOutput) outputs;
    VECTOR(Buffer *) buffers;
} Job;

void job_start(Job *job, const Options *options, const Host *host);
bool job_failed(const Job *job);

/* An empty buffer that is written to the path at the end, if the job has not failed by then. */
Buffer *job_output(Job *job, const char *path);
/* The same, but written after errors too. */
Buffer *job_report(Job *job, const char *path);

/* Whether what goes to that stream is to be coloured. */
bool job_wants_colour(const Job *job, StandardStream stream);

/* The files to write: after an error, only the reports. The array is in the job's arena. */
const Output *job_outputs(Job *job, size_t *count);
/* Writes the files through the host, and gives the text for standard error. */
void job_finish(Job *job, Buffer *messages);
void job_free(Job *job);

#endif
