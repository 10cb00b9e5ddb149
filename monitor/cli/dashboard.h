/* The table of handlers, kept up to date at the foot of a terminal. */
#ifndef CLI_DASHBOARD_H
#define CLI_DASHBOARD_H

#include "check/checker.h"

#include <stdio.h>

struct dashboard {
    FILE *terminal; /* NULL if there is none */
    int64_t next_drawing;
    bool drawn;
};

struct dashboard dashboard_create(void);

/* Draws it anew, if that is due. */
void dashboard_refresh(struct dashboard *dashboard, struct checker *checker);

/* Before anything else is printed. */
void dashboard_erase(struct dashboard *dashboard);

#endif
