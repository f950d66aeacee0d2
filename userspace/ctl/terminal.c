// SPDX-License-Identifier: GPL-2.0-only
/* A recording drawn with characters: Braille dots where the locale has them, else stars. */

#include <langinfo.h>
#include <locale.h>
#include <math.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "trace.h"

#define ROWS		6
#define MAX_COLUMNS	200
#define MARGIN		12
#define MAX_CHANGES	8

/* A cell is two dots wide and four high. */
struct canvas {
	int columns;
	bool braille;
	uint8_t cells[ROWS][MAX_COLUMNS];
};

static void set_dot(struct canvas *canvas, long x, long y)
{
	static const uint8_t bits[4][2] = { { 1, 8 }, { 2, 16 }, { 4, 32 }, { 64, 128 } };

	canvas->cells[y / 4][x / 2] |= bits[y % 4][x % 2];
}

static void plot(struct canvas *canvas, const struct trace *trace, enum channel channel,
		 struct span span)
{
	long last = -1;

	for (size_t i = 0; i < trace->count; i++) {
		double value = (double)channel_value(&trace->records[i], channel);
		long y = lround((1 - part_of(span, value)) * (4 * ROWS - 1));
		long x = lround(part_of(trace_span(trace), trace_seconds(trace, i)) *
				(2 * canvas->columns - 1));

		for (last = last < 0 ? y : last; last != y; last += last < y ? 1 : -1)
			set_dot(canvas, x, last);
		set_dot(canvas, x, y);
	}
}

static void draw_panel(struct canvas *canvas, const struct trace *trace, const struct panel *panel)
{
	struct span span = panel_span(trace, panel);

	memset(canvas->cells, 0, sizeof(canvas->cells));
	plot(canvas, trace, panel->demand, span);
	plot(canvas, trace, panel->actual, span);

	printf("%*s %s%s\n", MARGIN, "", panel->title,
	       panel->demand == panel->actual ? "" : ": demand and actual");
	for (int row = 0; row < ROWS; row++) {
		if (row && row < ROWS - 1)
			printf("%*s|", MARGIN, "");
		else
			printf("%*.0f |", MARGIN - 1, row ? span.low : span.high);
		for (int column = 0; column < canvas->columns; column++) {
			uint8_t dots = canvas->cells[row][column];

			if (dots && canvas->braille)
				printf("\xe2%c%c", 0xa0 | dots >> 6, 0x80 | (dots & 0x3f));
			else
				putchar(dots ? '*' : ' ');
		}
		putchar('\n');
	}
}

static void list_status_changes(const struct trace *trace)
{
	size_t changes = 0;

	for (size_t i = 0; i < trace->count; i++) {
		uint16_t word = trace->records[i].statusword;

		if ((i && word == trace->records[i - 1].statusword) || ++changes > MAX_CHANGES)
			continue;
		printf("%*.3f s status 0x%04x, %s%s\n", MARGIN - 2, trace_seconds(trace, i), word,
		       cia402_state_name(cia402_state_of(word)),
		       word & SW_REACHED ? ", target reached" : "");
	}
	if (changes > MAX_CHANGES)
		printf("%*s and %zu more changes\n", MARGIN, "", changes - MAX_CHANGES);
}

void draw_in_terminal(const struct trace *trace)
{
	struct span span = trace_span(trace);
	struct winsize size = { 0 };
	struct canvas canvas;

	setlocale(LC_CTYPE, "");
	canvas.braille = !strcmp(nl_langinfo(CODESET), "UTF-8");
	if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) || size.ws_col < 3 * MARGIN)
		size.ws_col = 80;
	canvas.columns = (int)fmin(size.ws_col - MARGIN - 2, MAX_COLUMNS);

	for (int i = 0; i < PANELS; i++)
		draw_panel(&canvas, trace, &panels[i]);
	printf("%*.3f s%*.3f s\n\n", MARGIN + 2, span.low, canvas.columns - 5, span.high);
	list_status_changes(trace);
}
