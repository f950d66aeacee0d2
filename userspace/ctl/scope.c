// SPDX-License-Identifier: GPL-2.0-only
/* cia402ctl scope: fetching the kernel's records around a trigger. */

#include <err.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "trace.h"
#include "units.h"

#define DEFAULT_MS	2000
#define MAX_MS		600000
#define POLL_MS		20
#define MS		1000000LL

struct trigger {
	enum { AT_ONCE, ON_MOVE, ON_FAULT, ABOVE, BELOW } kind;
	enum channel channel;
	int64_t level;
};

struct capture {
	struct trigger trigger;
	int64_t before_ms;
	int64_t after_ms;
	bool was_met;
	bool triggered;
	bool over;
	uint64_t zero_ns;
	size_t size;
	size_t count;
	struct cia402_record *records;
};

static volatile sig_atomic_t ended;

static void on_signal(int number)
{
	ended = number;
}

static struct trigger parse_trigger(const char *text)
{
	struct trigger t = { AT_ONCE, 0, 0 };
	size_t length = text ? strcspn(text, "<>") : 0;

	if (!text)
		return t;
	if (!strcmp(text, "move") || !strcmp(text, "fault")) {
		t.kind = *text == 'm' ? ON_MOVE : ON_FAULT;
		return t;
	}

	t.kind = text[length] == '>' ? ABOVE : BELOW;
	for (; t.channel < CHANNEL_STATUSWORD; t.channel++)
		if (text[length] && strlen(channel_names[t.channel]) == length &&
		    !strncmp(text, channel_names[t.channel], length) &&
		    !cia402_parse_value(text + length + 1, &t.level))
			return t;
	errx(EXIT_USAGE,
	     "%s: a trigger is move, fault, or a channel with > or < and a whole number.\n"
	     "The channels are position, position_demand, velocity, velocity_demand, following_error and current",
	     text);
}

static bool is_met(const struct trigger *t, const struct cia402_record *r)
{
	switch (t->kind) {
	case ON_MOVE:
		return r->velocity_demand;
	case ON_FAULT:
		return r->statusword & SW_FAULT;
	case ABOVE:
		return channel_value(r, t->channel) > t->level;
	case BELOW:
		return channel_value(r, t->channel) < t->level;
	default:
		return true;
	}
}

/* Drops what is older than the time before the trigger, if that were @now_ns. */
static void forget(struct capture *c, uint64_t now_ns)
{
	size_t old = 0;

	while (old < c->count &&
	       (int64_t)(now_ns - c->records[old].timestamp_ns) > c->before_ms * MS)
		old++;
	c->count -= old;
	memmove(c->records, c->records + old, c->count * sizeof(*c->records));
}

/* A trigger is the moment when its condition becomes true. */
static void take(struct capture *c, const struct cia402_record *r)
{
	bool met = is_met(&c->trigger, r);

	if (!c->triggered) {
		c->triggered = met && !c->was_met;
		c->was_met = met;
		c->zero_ns = r->timestamp_ns;
		if (c->triggered || c->count == c->size)
			forget(c, r->timestamp_ns);
	}
	c->over |= c->count == c->size ||
		   (c->triggered && (int64_t)(r->timestamp_ns - c->zero_ns) > c->after_ms * MS);
	if (!c->over)
		c->records[c->count++] = *r;
}

static void record(struct cia402 *axis, struct capture *c)
{
	struct sigaction action = { .sa_handler = on_signal };
	struct cia402_record fresh[CIA402_SCOPE_DEPTH];

	sigaction(SIGINT, &action, NULL);
	sigaction(SIGTERM, &action, NULL);
	while (!c->over && !ended) {
		int count = cia402_read_records(axis, fresh, COUNT(fresh));

		if (count < 0) {
			warn("the recording has ended");
			return;
		}
		for (int i = 0; i < count; i++)
			take(c, &fresh[i]);
		usleep(POLL_MS * 1000);
	}
}

static int put_out(const struct call *call, struct trace *trace)
{
	const char *csv = call->options[OPTION_CSV], *svg = call->options[OPTION_SVG];
	struct span span = trace_span(trace);
	long long missing = (long long)((span.high - span.low) * 1000 + 0.5) + 1 -
			    (long long)trace->count;
	int failed = 0;

	if (missing > 0 && trace->count > 1)
		warnx("%lld ticks are missing: this program, or the tick itself, was held up",
		      missing);
	if (csv)
		failed |= print_to_file(csv, print_csv, trace);
	if (svg)
		failed |= print_to_file(svg, print_svg, trace);
	if (call->options[OPTION_JSON])
		print_json(json_trace(trace));
	else if (!csv && !svg)
		draw_in_terminal(trace);
	return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}

int command_scope(const struct call *call)
{
	struct capture c = { .trigger = parse_trigger(call->options[OPTION_TRIGGER]) };
	int64_t ms = parse_seconds(call, OPTION_FOR, DEFAULT_MS);
	int status = EXIT_FAILURE;
	struct cia402 *axis;

	c.was_met = c.trigger.kind != AT_ONCE;
	c.before_ms =
		parse_seconds(call, OPTION_BEFORE, ms / (c.trigger.kind == ON_FAULT ? 2 : 20));
	if (!c.was_met && !call->options[OPTION_BEFORE])
		c.before_ms = 0;
	else if (!c.was_met)
		errx(EXIT_USAGE, "--before needs a --trigger");
	if (ms < 1 || ms > MAX_MS || c.before_ms > ms)
		errx(EXIT_USAGE, "a recording is from 1 ms to %d s long, the time before included",
		     MAX_MS / 1000);
	c.after_ms = ms - c.before_ms;
	c.size = ms + CIA402_SCOPE_DEPTH;
	c.records = calloc(c.size, sizeof(*c.records));
	if (!c.records)
		err(EXIT_FAILURE, "cannot record");

	axis = open_axis(call->device, CIA402_OPEN_READ_ONLY);
	if (c.was_met && isatty(STDERR_FILENO))
		warnx("waiting for the trigger");
	record(axis, &c);
	if (c.triggered) {
		struct trace trace = { cia402_get_info(axis)->label, c.records,
				       c.count, c.zero_ns };

		status = put_out(call, &trace);
	} else {
		warnx("the trigger did not come");
	}
	cia402_close(axis);
	free(c.records);
	return status;
}
