/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef CIA402CTL_TRACE_H
#define CIA402CTL_TRACE_H

#include "snapshot.h"

enum channel {
	CHANNEL_POSITION_DEMAND, CHANNEL_POSITION, CHANNEL_VELOCITY_DEMAND, CHANNEL_VELOCITY,
	CHANNEL_FOLLOWING_ERROR, CHANNEL_CURRENT, CHANNEL_STATUSWORD, CHANNEL_CONTROLWORD,
	CHANNEL_INPUTS, CHANNEL_COUNT
};

/* A recording of at least one tick. */
struct trace {
	const char *label;
	const struct cia402_record *records;
	size_t count;
	uint64_t zero_ns;	/* the trigger */
};

/* One plot: a demand and what became of it, or one channel twice. */
struct panel {
	const char *title;
	enum channel demand;
	enum channel actual;
};

struct span {
	double low;
	double high;
};

#define PANELS	3

/* trace.c */
extern const char *const channel_names[CHANNEL_COUNT];
extern const struct panel panels[PANELS];

int64_t channel_value(const struct cia402_record *record, enum channel channel);
double trace_seconds(const struct trace *trace, size_t i);
struct span trace_span(const struct trace *trace);
struct span panel_span(const struct trace *trace, const struct panel *panel);
/* Where @value lies in @span, from 0 to 1. */
double part_of(struct span span, double value);
void print_csv(FILE *out, void *trace);
json_t *json_trace(const struct trace *trace);

void print_svg(FILE *out, void *trace);
void draw_in_terminal(const struct trace *trace);

#endif
