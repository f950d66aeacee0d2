// SPDX-License-Identifier: GPL-2.0-only
/* A recording as a picture. */

#include <math.h>

#include "trace.h"

#define WIDTH		880
#define LEFT		104
#define PLOT_WIDTH	(WIDTH - LEFT - 24)
#define TOP		58
#define PLOT_HEIGHT	120
#define PITCH		(PLOT_HEIGHT + 36)
#define LANES_TOP	(TOP + PANELS * PITCH)
#define LANE_PITCH	17

#define DEMAND_COLOUR	"#e08a00"
#define ACTUAL_COLOUR	"#1f5fbf"

static const struct {
	const char *name;
	uint16_t bit;
} lanes[] = {
	{ "enabled", 0x0004 }, { "reached", SW_REACHED }, { "limit", SW_LIMIT },
	{ "error", SW_ERROR }, { "fault", SW_FAULT },
};

#define BOTTOM		(LANES_TOP + (int)COUNT(lanes) * LANE_PITCH)

/* 1, 2 or 5 times a power of ten, for about @count marks. */
static double mark_step(struct span span, int count)
{
	double rough = (span.high - span.low) / count, power = pow(10, floor(log10(rough)));

	return power * (rough > 5 * power ? 10 : rough > 2 * power ? 5 : rough > power ? 2 : 1);
}

static double x_of(const struct trace *trace, size_t i)
{
	return LEFT + PLOT_WIDTH * part_of(trace_span(trace), trace_seconds(trace, i));
}

/* A label is anyone's text. */
static void print_label(FILE *out, const char *label)
{
	json_t *utf8 = json_text(label);

	for (const char *c = json_string_value(utf8); c && *c; c++)
		if (*c == '<' || *c == '>' || *c == '&')
			fprintf(out, "&#%d;", *c);
		else
			fputc((unsigned char)*c < ' ' ? '?' : *c, out);
	json_decref(utf8);
}

/* Of the ticks in one pixel, the extremes are kept, so that no spike is lost. */
static void print_curve(FILE *out, const struct trace *trace, enum channel channel,
			struct span span, int top, const char *style)
{
	size_t step = trace->count / PLOT_WIDTH + 1;

	fprintf(out, "<polyline fill='none' stroke-linejoin='round' %s points='", style);
	for (size_t first = 0; first < trace->count; first += step) {
		size_t ends[2] = { first, first };

		for (size_t i = first; i < first + step && i < trace->count; i++) {
			int64_t value = channel_value(&trace->records[i], channel);

			if (value < channel_value(&trace->records[ends[0]], channel))
				ends[0] = i;
			if (value > channel_value(&trace->records[ends[1]], channel))
				ends[1] = i;
		}
		for (int n = 0; n < 1 + (ends[0] != ends[1]); n++) {
			size_t i = ends[n ^ (ends[0] > ends[1])];
			double value = (double)channel_value(&trace->records[i], channel);

			fprintf(out, "%.1f,%.1f ", x_of(trace, i),
				top + PLOT_HEIGHT * (1 - part_of(span, value)));
		}
	}
	fputs("'/>\n", out);
}

static void print_panel(FILE *out, const struct trace *trace, const struct panel *panel, int top)
{
	struct span span = panel_span(trace, panel);
	double step = fmax(mark_step(span, 5), 1);
	long long first = llround(floor(span.low / step)), last = llround(ceil(span.high / step));

	span = (struct span){ (double)first * step, (double)last * step };
	fprintf(out, "<text x='%d' y='%d' font-weight='bold'>%s</text>\n", LEFT, top - 8,
		panel->title);
	for (long long n = first; n <= last; n++) {
		double y = top + PLOT_HEIGHT * (1 - part_of(span, (double)n * step));

		fprintf(out, "<path d='M%d %.1fh%d' stroke='#ddd'/>", LEFT, y, PLOT_WIDTH);
		fprintf(out, "<text x='%d' y='%.1f' text-anchor='end'>%.0f</text>\n", LEFT - 8,
			y + 4, (double)n * step);
	}
	if (panel->demand != panel->actual)
		print_curve(out, trace, panel->demand, span, top,
			    "stroke='" DEMAND_COLOUR "' stroke-width='3.5'");
	print_curve(out, trace, panel->actual, span, top,
		    "stroke='" ACTUAL_COLOUR "' stroke-width='1.3'");
}

static void print_lane(FILE *out, const struct trace *trace, size_t lane)
{
	int top = LANES_TOP + (int)lane * LANE_PITCH;
	double drawn = 0;

	fprintf(out, "<text x='%d' y='%d' text-anchor='end'>%s</text>\n", LEFT - 8, top + 10,
		lanes[lane].name);
	for (size_t i = 0; i < trace->count; i++) {
		size_t first = i;
		double end;

		if (!(trace->records[i].statusword & lanes[lane].bit))
			continue;
		while (i + 1 < trace->count && trace->records[i].statusword & lanes[lane].bit)
			i++;
		end = x_of(trace, i);
		if (end <= drawn)
			continue;
		drawn = fmax(end, x_of(trace, first) + 1);
		fprintf(out, "<rect x='%.1f' y='%d' width='%.1f' height='11' fill='%s'/>\n",
			x_of(trace, first), top, drawn - x_of(trace, first),
			lane < 2 ? ACTUAL_COLOUR : "#c62828");
	}
}

static void print_time_axis(FILE *out, struct span span)
{
	double step = fmax(mark_step(span, 10), 0.001);

	for (long long n = llround(ceil(span.low / step)); (double)n * step <= span.high; n++) {
		double x = LEFT + PLOT_WIDTH * part_of(span, (double)n * step);

		fprintf(out, "<path d='M%.1f %dV%d' stroke='%s'/>", x, TOP, BOTTOM,
			n ? "#eee" : "#999");
		fprintf(out, "<text x='%.1f' y='%d' text-anchor='middle'>%g s</text>\n", x,
			BOTTOM + 16, (double)n * step);
	}
}

void print_svg(FILE *out, void *data)
{
	const struct trace *trace = data;

	fprintf(out, "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' "
		     "font-family='sans-serif' font-size='12' fill='#222'>\n"
		     "<rect width='100%%' height='100%%' fill='white'/>\n"
		     "<text x='%d' y='24' font-size='15' font-weight='bold'>Axis ",
		WIDTH, BOTTOM + 28, LEFT);
	print_label(out, trace->label);
	fprintf(out, "</text>\n<path d='M%d 20h22' stroke='" DEMAND_COLOUR "' stroke-width='3.5'/>"
		     "<text x='%d' y='24'>demand</text>\n"
		     "<path d='M%d 20h22' stroke='" ACTUAL_COLOUR "' stroke-width='1.3'/>"
		     "<text x='%d' y='24'>actual</text>\n",
		WIDTH - 190, WIDTH - 162, WIDTH - 94, WIDTH - 66);

	print_time_axis(out, trace_span(trace));
	for (int i = 0; i < PANELS; i++)
		print_panel(out, trace, &panels[i], TOP + i * PITCH);
	fprintf(out, "<text x='%d' y='%d' font-weight='bold'>Status</text>\n", LEFT, LANES_TOP - 8);
	for (size_t lane = 0; lane < COUNT(lanes); lane++)
		print_lane(out, trace, lane);
	fputs("</svg>\n", out);
}
