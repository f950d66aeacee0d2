/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef MODBUSD_LOG_H
#define MODBUSD_LOG_H

/* For what a client can cause at will: a few lines, then a count of those left out. */
void log_limited(const char *format, ...) __attribute__((format(printf, 1, 2)));

#endif
