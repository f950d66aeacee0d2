// SPDX-License-Identifier: GPL-2.0-only
/* cia402ctl describe. The facts are the axis's; the words are made from the table's comments. */

#include <err.h>
#include <stdlib.h>
#include <string.h>

#include "ctl.h"
#include "registers.h"

static const struct {
	const char *name;
	const char *text;
} meanings[] = {
#include "meanings.h"
};

static const char *meaning_of(const struct cia402_object_info *object)
{
	for (size_t i = 0; i < COUNT(meanings); i++)
		if (!strcmp(meanings[i].name, object->name))
			return meanings[i].text;
	return "";
}

static const struct register_row *register_of(const struct cia402_object_info *object)
{
	for (const struct register_row *r = register_rows; r < register_rows + register_row_count;
	     r++)
		if (r->object && !strcmp(r->object, object->name))
			return r;
	return NULL;
}

static const char *type_of(const struct cia402_object_info *object)
{
	static const char *const types[] = { "S8", "S16", "S32", "U8", "U16", "U32" };
	unsigned int number = object->type - CIA402_TYPE_S8;

	return number < COUNT(types) ? types[number] : "string";
}

static const char *access_of(const struct cia402_object_info *object)
{
	if (!(object->flags & CIA402_OBJECT_WRITABLE))
		return "read-only";
	if (object->flags & CIA402_OBJECT_ACTION)
		return "action";
	return object->flags & CIA402_OBJECT_STORABLE ? "setting" : "command";
}

static json_t *json_description(struct cia402 *axis, const struct cia402_object_info *object)
{
	const struct register_row *row = register_of(object);
	char text[CIA402_STRING_SIZE];
	json_t *ranges = json_array();

	for (unsigned int i = 0; i < object->range_count; i++)
		json_array_append_new(ranges, json_pack("[I, I]", (json_int_t)object->ranges[i].min,
							(json_int_t)object->ranges[i].max));
	return json_pack("{s:s, s:i, s:i, s:o, s:s, s:s, s:s, s:b, s:b, s:o, s:I, s:o, s:s}",
			 "name", object->name, "index", object->index, "subindex", object->subindex,
			 "register", row ? json_integer(row->address) : json_null(),
			 "type", type_of(object), "unit", object->unit, "access", access_of(object),
			 "not_while_enabled", !!(object->flags & CIA402_OBJECT_NOT_WHILE_ENABLED),
			 "mappable", !!(object->flags & CIA402_OBJECT_MAPPABLE), "ranges", ranges,
			 "default", (json_int_t)object->default_value,
			 "value", object->type == CIA402_TYPE_STRING ?
				json_text(read_string(axis, object, text)) :
				json_integer(read_object(axis, object->name)),
			 "meaning", meaning_of(object));
}

static void print_description(struct cia402 *axis, const struct cia402_object_info *object)
{
	const struct register_row *row = register_of(object);
	char text[REFUSAL_SIZE];

	printf("%s, object %04x:%02x", object->name, object->index, object->subindex);
	if (row)
		printf(row->words == 1 ? ", register %d" : ", registers %d and %d", row->address,
		       row->address + 1);
	printf("\n  %s\n  type:    %s, %s%s%s\n", meaning_of(object), type_of(object),
	       access_of(object),
	       object->flags & CIA402_OBJECT_NOT_WHILE_ENABLED ? ", not while enabled" : "",
	       object->flags & CIA402_OBJECT_MAPPABLE ? ", can be in a PDO" : "");
	if (object->flags & CIA402_OBJECT_WRITABLE) {
		printf("  values:  %s\n", cia402_valid_values(object, text, sizeof(text)));
		printf("  default: %s\n", cia402_format_value(object, object->default_value, text));
	}
	printf("  now:     %s%s%s\n",
	       object->type == CIA402_TYPE_STRING ?
		       read_string(axis, object, text) :
		       cia402_format_value(object, read_object(axis, object->name), text),
	       *object->unit ? " " : "", object->unit);
	if (row && row->kind != REGISTER_OBJECT)
		puts("  The register takes the low half of the signature, and reads 0.");
}

static void print_row(const struct cia402_object_info *object)
{
	const struct register_row *row = register_of(object);

	printf(row ? "%04x:%02x %4d " : "%04x:%02x%.0d      ", object->index, object->subindex,
	       row ? row->address : 0);
	printf("%-33s %s\n", object->name, meaning_of(object));
}

/* For the registers that are no object. */
static const char *bridge_register(int64_t address)
{
	for (const struct register_row *r = register_rows; r < register_rows + register_row_count;
	     r++)
		if (r->address == address && !r->object)
			return r->kind == REGISTER_MAC ?
				"From 1250: the host's MAC address, two octets each." :
				"From 1130: the host's address, mask and gateway, an octet each.";
	if (address >= RX_IMAGE && address < RX_IMAGE + IMAGE_REGISTERS)
		return "From 2000: the receive image. Writing all of it is one cycle.";
	if (address >= TX_IMAGE && address < TX_IMAGE + IMAGE_REGISTERS)
		return "From 2100: the transmit image.";
	if (address >= MAILBOX && address < MAP_END)
		return "From 2200: the mailbox, which reaches any object by its index.";
	return NULL;
}

/* "1001" is both an index and a register, and gets both. */
static bool matches(struct cia402 *axis, const struct cia402_object_info *object, const char *word,
		    int64_t address)
{
	const struct cia402_object_info *named = cia402_find_object(axis, word);
	const struct register_row *row = register_of(object);

	if (row && address >= row->address && address < row->address + row->words)
		return true;
	if (named && !named->subindex && !strpbrk(word, ":_"))
		return named->index == object->index;
	return named == object;
}

int command_describe(const struct call *call)
{
	struct cia402 *axis = open_axis(call->device, CIA402_OPEN_READ_ONLY);
	const char *word = call->argv[0], *other = NULL;
	const struct cia402_object_info *object;
	json_t *list = json_array();
	int64_t address = 0;
	size_t found = 0;

	if (word && !cia402_parse_value(word, &address))
		other = bridge_register(address);

	for (unsigned int i = 0; (object = cia402_object_at(axis, i)); i++) {
		if (word && !matches(axis, object, word, address))
			continue;
		found++;
		if (call->options[OPTION_JSON])
			json_array_append_new(list, json_description(axis, object));
		else if (word)
			print_description(axis, object);
		else
			print_row(object);
	}
	cia402_close(axis);
	if (!found && !other)
		errx(EXIT_FAILURE, "%s: no such object or register; cia402ctl describe lists them",
		     word);

	if (other)
		json_array_append_new(list, json_pack("{s:I, s:s}", "register", (json_int_t)address,
						      "meaning", other));
	if (call->options[OPTION_JSON])
		print_json(json_incref(list));
	else if (other)
		printf("register %d\n  %s\n", (int)address, other);
	json_decref(list);
	return EXIT_SUCCESS;
}
