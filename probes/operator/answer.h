/* Makes a reading of what the operator has typed. */
#ifndef PROBES_OPERATOR_ANSWER_H
#define PROBES_OPERATOR_ANSWER_H

#include "probes/probe.h"

/* The program's readers of typed numbers, which live a layer above. */
typedef struct {
    bool (*value)(const char *text, const char *unit, double *value, Problem *problem);
    bool (*integer)(const char *text, uint32_t *value, Problem *problem);
} NumberReaders;

typedef struct {
    const Circuit *circuit;
    NumberReaders numbers;
} AnswerReader;

/* `point` is the one that was read. */
bool answer_parse(const AnswerReader *reader, const Request *request, Point point, const char *text, Reading *reading,
                  Problem *why);
/* Why a figure is worth asking for once more; or NULL. */
const char *answer_query(const Request *request, const Reading *reading);

#endif
