# SPDX-License-Identifier: GPL-2.0-only
# From objects.h to { "name", "meaning" } rows. A row without a comment goes on from the one before.

/^\/\* .* \*\/$/ {
	meaning = substr($0, 4, length($0) - 6)
	gsub(/"/, "\\\"", meaning)
	fresh = 1
}

/^OBJECT\(/ {
	split($0, fields, ", ")
	if (!fresh && fields[3] ~ /_entries$/)
		printf "{ \"%s\", \"The highest sub-index.\" },\n", fields[3]
	else
		printf "{ \"%s\", \"%s\" },\n", fields[3], meaning
	fresh = 0
}
