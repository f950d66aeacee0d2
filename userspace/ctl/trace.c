// SPDX-License-Identifier: GPL-2.0-only
/* A recording's channels, and its forms as numbers. */

#include <math.h>

#include "trace.h"

const char *const channel_names[CHANNEL_COUNT] = {
	"position_demand", "position", "velocity_demand", "velocity", "following_error", "current",
	"statusword", "controlword", "inputs",
};

const struct panel panels[PANELS] = {
	{ "Position, steps", CHANNEL_POSITION_DEMAND, CHANNEL_POSITION },
	{ "Velocity, steps/s", CHANNEL_VELOCITY_DEMAND, CHANNEL_VELOCITY },
	{ "Following error, steps", CHANNEL_FOLLOWING_ERROR, CHANNEL_FOLLOWING_ERROR },
};

int64_t channel_value(const struct cia402_record *r, enum channel channel)
{
	const int64_t values[CHANNEL_COUNT] = {
		r->position_demand, r->position_actual, r->velocity_demand, r->velocity_actual,
		r->following_error, r->current_actual, r->statusword, r->controlword,
		r->digital_inputs,
	};

	return values[channel];
}

double trace_seconds(const struct trace *trace, size_t i)
{
	return (double)(int64_t)(trace->records[i].timestamp_ns - trace->zero_ns) / 1e9;
}

struct span trace_span(const struct trace *trace)
{
	double first = trace_seconds(trace, 0);

	return (struct span){ first, fmax(trace_seconds(trace, trace->count - 1), first + 0.001) };
}

struct span panel_span(const struct trace *trace, const struct panel *panel)
{
	struct span span = { INFINITY, -INFINITY };

	for (size_t i = 0; i < trace->count; i++) {
		double demand = (double)channel_value(&trace->records[i], panel->demand);
		double actual = (double)channel_value(&trace->records[i], panel->actual);

		span.low = fmin(span.low, fmin(demand, actual));
		span.high = fmax(span.high, fmax(demand, actual));
	}
	if (span.low == span.high)
		return (struct span){ span.low - 1, span.high + 1 };
	return span;
}

double part_of(struct span span, double value)
{
	return (value - span.low) / (span.high - span.low);
}

void print_csv(FILE *out, void *data)
{
	const struct trace *trace = data;

	fputs("seconds", out);
	for (enum channel c = 0; c < CHANNEL_COUNT; c++)
		fprintf(out, ",%s", channel_names[c]);
	for (size_t i = 0; i < trace->count; i++) {
		fprintf(out, "\n%.3f", trace_seconds(trace, i));
		for (enum channel c = 0; c < CHANNEL_COUNT; c++)
			fprintf(out, ",%lld", (long long)channel_value(&trace->records[i], c));
	}
	fputc('\n', out);
}

json_t *json_trace(const struct trace *trace)
{
	json_t *seconds = json_array();
	json_t *all = json_pack("{s:o, s:o}", "axis", json_text(trace->label), "seconds", seconds);

	for (size_t i = 0; i < trace->count; i++)
		json_array_append_new(seconds, json_real(trace_seconds(trace, i)));
	for (enum channel c = 0; c < CHANNEL_COUNT; c++) {
		json_t *values = json_array();

		for (size_t i = 0; i < trace->count; i++)
			json_array_append_new(values,
					      json_integer(channel_value(&trace->records[i], c)));
		json_object_set_new(all, channel_names[c], values);
	}
	return all;
}
