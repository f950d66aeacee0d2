# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# Completion for cia402ctl. Commands and options come from its help, objects from sysfs.

_cia402ctl() {
	local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}
	local word command='' choices=() choice suffix=''

	mapfile -t choices < <("$1" --help | sed -n 's/^  \([a-z]\+\) .*/\1/p')
	for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
		[[ $command || " ${choices[*]} " != *" $word "* ]] || command=$word
	done

	case $previous:$command:$current in
	-d:* | --device:*) mapfile -t choices < <(cat /sys/class/cia402/*/label 2>/dev/null) ;;
	--trigger:*) choices=(move fault) ;;
	--csv:* | --svg:*) compopt -o default 2>/dev/null; return ;;
	--speed:* | --acceleration:* | --for:* | --before:* | =:* | *:=) return ;;
	*:*:-*) mapfile -t choices < <("$1" --help | grep -oE -- '--[a-z]+') ;;
	*::*) ;;
	move:*) choices=(to by) ;;
	alarms:*) choices=(clear) ;;
	*:get:* | *:describe:*) mapfile -t choices < <(_cia402ctl_objects) ;;
	*:set:*)
		mapfile -t choices < <(_cia402ctl_objects -perm -u+w)
		suffix='='
		compopt -o nospace 2>/dev/null
		;;
	export:* | import:* | persist:* | eds:*) compopt -o default 2>/dev/null; return ;;
	*) return ;;
	esac

	# Not compgen -W, which would expand what is in a label.
	for choice in "${choices[@]}"; do
		[[ $choice != "$current"* ]] || COMPREPLY+=("$(printf %q "$choice")$suffix")
	done
}

_cia402ctl_objects() {
	find /sys/class/cia402/*/od/ -type f "$@" -printf '%f\n' 2>/dev/null | sort -u
}

complete -F _cia402ctl cia402ctl
