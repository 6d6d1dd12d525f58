/* What hands must do before a request: the power switch, straps, chips, plugs and clips. */
#include <stdlib.h>
#include <string.h>

#include "probes/bench/stages.h"
#include "probes/common/safety.h"
#include "probes/operator/operator.h"
#include "probes/prompt/prompt.h"

#define KEPT_OFF "the board is off; leave it so"
#define LEFT_OFF "the board is off; if this needs power, switch it on and afterwards off again"

static void add_stale_ties(const Bench *bench, Prompt *prompt) {
    for (size_t i = 0; i < bench->stale_tie_count; i++) {
        prompt_tie(prompt, bench->stale_ties[i], DRIVE_OFF);
    }
}

void hands_untie(Bench *bench) {
    Prompt prompt = prompt_begin(bench->board, bench->person);
    add_stale_ties(bench, &prompt);
    if (prompt_ask(&prompt)) {
        bench->stale_tie_count = 0;
    }
}

/* Clips come off nets that they will not stand once the board is on, and go where a bench file expects them. With no
 * prompt, that has been done. */
static void tend_clips(Bench *bench, const Sim *model, bool restrapped, Prompt *prompt) {
    for (Slot *slot = bench->slots; slot < bench->slots + bench->slot_count; slot++) {
        const bool recheck = restrapped || slot->clips_unchecked;
        const Probe *probe = slot->instrument.probe;
        for (uint32_t i = 0; probe && probe->leads && i < probe->leads->count; i++) {
            Lead *lead = &probe->leads->items[i];
            Problem why;
            const bool safe =
                lead->place == NONE || (safety_may_touch(model, probe->ops, lead->place, &why) &&
                                        (!recheck || bench_is_metered(bench, probe, model, lead->place, &why)));
            if (!prompt) {
                lead->place = safe ? lead->place : NONE;
            } else if (!safe) {
                prompt_note(prompt, "%s.", why.text);
                prompt_unclip(prompt, probe->ops->name, lead->name, lead->place);
            } else if (slot->clips_unchecked && lead->place != NONE) {
                prompt_clip(prompt, probe->ops->name, lead->name, lead->place);
            }
        }
        slot->clips_unchecked &= prompt != NULL;
    }
}

/* After the power has been off, the instruments drive again what they drove before. */
static bool drive_again(Bench *bench, Reading *reading) {
    for (size_t i = 0; i < bench->driven_count && reading->status == READ_OK; i++) {
        const DrivenPoint driven = bench->driven_points[i];
        const Request request = {.action = driven.hertz > 0 ? ACTION_GENERATE : ACTION_DRIVE,
                                 .points = {driven.point},
                                 .point_count = 1,
                                 .drive = driven.drive,
                                 .levels = 1,
                                 .hertz = driven.hertz};
        late_note_again(bench->late, &request);
        if (bench->slots[driven.slot].contact != CONTACT_HANDS) {
            perform_on(bench, driven.slot, &request, reading);
        }
    }
    if (reading->status != READ_OK) {
        bench_miss(bench, "a lead could not be driven again: %s", reading->why);
    }
    return reading->status == READ_OK;
}

static bool is_rearranged(const Bench *bench) {
    // NOLINTNEXTLINE(*-memory-comparison): a difference that is none only costs a needless check.
    return memcmp(&bench->actual, &bench->wanted, sizeof bench->actual) != 0;
}

bool hands_are_needed(const Bench *bench) {
    return bench->cycle_due || bench->power_off || bench->stale_tie_count > 0 ||
           bench->plug.on != bench_plug_goal(bench) || is_rearranged(bench);
}

/* A strap may bring RS-232 to a pin that the meter found safe. */
static bool forget_metering(Bench *bench) {
    const Circuit *circuit = bench->board->circuit;
    bool restrapped = false;
    for (uint32_t i = 0; i < circuit->option_count; i++) {
        restrapped |= !circuit->options[i].live && bench->actual.options[i] != bench->wanted.options[i];
    }
    if (restrapped) {
        memset(bench->metered, 0, circuit->pin_count);
    }
    return restrapped;
}

static void note_turns(Bench *bench) {
    const Circuit *circuit = bench->board->circuit;
    for (uint32_t part = 0; part < circuit->part_count; part++) {
        const PartKind kind = circuit->parts[part].type->kind;
        bench->turned[part] |=
            (kind == PART_TRIMPOT || kind == PART_TRIMMER) &&
            setup_position(&bench->actual, circuit, part) != setup_position(&bench->wanted, circuit, part);
    }
}

bool bench_retrim(Bench *bench, uint32_t part, const Request *request) {
    if (!bench->turned[part] || request->point_count == 0) {
        return false;
    }
    Prompt prompt = prompt_begin(bench->board, bench->person);
    prompt_adjust(&prompt, part, request);
    return prompt_ask(&prompt);
}

bool hands_set_up(Bench *bench, const Request *request, const Sim *model, Reading *reading) {
    const bool repairing = request->action == ACTION_WORK && request->work.kind != HANDWORK_PRESS;
    const bool unpowered = repairing || request->unpowered || request_is_ohms(request);
    /* A question may be about the solder on a board that has not yet been tested for shorts. */
    const bool question = request->action == ACTION_MEASURE && request->quantity == QUANTITY_ANSWER;
    const bool plugging = question && prompt_is_plugging(request->question);
    const bool handled =
        repairing || plugging || bench->plug.on != bench_plug_goal(bench) ||
        (is_rearranged(bench) && prompt_need_power_off(bench->board->circuit, &bench->actual, &bench->wanted));
    const bool switch_off =
        bench->power_off ? bench->power_unsure && handled : unpowered || bench->cycle_due || handled;
    const bool needs_no_power = question || request->action == ACTION_WORK;
    const bool end_off = unpowered || (needs_no_power && (switch_off || bench->power_off));
    const bool switch_on = !end_off && (switch_off || bench->power_off);
    /* Nothing says whether a sequence's own words need power, so they wait too. */
    if (!unpowered && !bench_may_have_power(bench, reading)) {
        return false;
    }

    const bool restrapped = forget_metering(bench);
    const Time began = late_now(bench->late);
    Prompt prompt = prompt_begin(bench->board, bench->person);
    if (switch_off) {
        /* A driven lead would feed the board through its inputs. */
        perform_on_all(bench, &(Request){.action = ACTION_RELEASE}, reading);
        if (reading->status != READ_OK) {
            return false;
        }
        bench_tell_power(bench, false);
        prompt_power(&prompt, false);
    }
    add_stale_ties(bench, &prompt);
    tend_clips(bench, model, restrapped, &prompt);
    bench_panel_rest(bench, &prompt);
    bench_rearrange(bench, &bench->wanted, bench_plug_goal(bench), &prompt);
    if (bench->wanted.aid != bench->actual.aid && bench->aid_notes[bench->wanted.aid]) {
        prompt_note(&prompt, "%s", bench->aid_notes[bench->wanted.aid]);
    }
    if (switch_on) {
        prompt_power(&prompt, true);
    }
    if (!prompt_ask(&prompt)) {
        const char *why = "the operator did not set the board up for it";
        bench_miss(bench, "%s", why);
        reading_refuse(reading, person_poll(bench->person) ? READ_UNABLE : READ_STOPPED, "%s", why);
        return false;
    }
    tend_clips(bench, model, restrapped, NULL);
    bench->stale_tie_count = 0;
    bench->panel.moved = bench->panel.left ? 0 : bench->panel.moved;
    bench->panel.left = false;
    note_turns(bench);
    bench->actual = bench->wanted;
    bench_plug_moved(bench);
    if (switch_on) {
        bench_tell_power(bench, true);
        late_power_cycle(bench->late, began);
    }
    bench->power_off = end_off;
    bench->power_unsure = end_off && ((question && !plugging) || (bench->power_unsure && !switch_off));
    bench->cycle_due = false;
    bench->used = !end_off;
    bench->memory_lost |= switch_off && bench->memory_written;
    return !switch_on || drive_again(bench, reading);
}

bool bench_rebuild(Bench *bench, const Sim *model) {
    const bool done = hands_set_up(bench, &(Request){.action = ACTION_MEASURE, .quantity = QUANTITY_RESISTANCE}, model,
                                   &(Reading){0});
    bench->found = done ? bench->actual : bench->found;
    return done;
}

void bench_doubt_power(Bench *bench) {
    bench->used = !bench->power_off;
}

static const char *power_note(const Bench *bench, const char *text) {
    return !bench->power_off ? NULL : prompt_is_plugging(text) ? KEPT_OFF : LEFT_OFF;
}

static bool advise_operator(Bench *bench, size_t slot, const Request *request, const Sim *model, const char *note,
                            Problem *why) {
    const char *power = request->quantity == QUANTITY_ANSWER ? power_note(bench, request->question) : NULL;
    Problem caution;
    OperatorAdvice advice = {.note = power                                                ? power
                                     : bench_wants_meter(bench, request, model, &caution) ? caution.text
                                                                                          : note};
    if (!bench_plan_ties(bench, request, model, &advice.through_1k, why)) {
        return false;
    }
    operator_advise(bench->slots[slot].instrument.probe, &advice);
    return true;
}

bool hands_make_contact(Bench *bench, size_t slot, const Request *request, const Sim *model, const char *note,
                        Problem *why) {
    const Slot *chosen = &bench->slots[slot];
    if (chosen->contact == CONTACT_HANDS) {
        return advise_operator(bench, slot, request, model, note, why);
    }
    return chosen->contact != CONTACT_LEADS || chosen->instrument.failed ||
           bench_meter_first(bench, slot, request, model, why);
}

bool bench_do(Bench *bench, const char *text, const Sim *model) {
    Reading reading = {0};
    if (!hands_set_up(bench, &(Request){.action = ACTION_MEASURE, .quantity = QUANTITY_ANSWER, .question = text}, model,
                      &reading)) {
        bench_miss(bench, "%s", reading.why);
        return false;
    }
    Prompt prompt = prompt_begin(bench->board, bench->person);
    if (bench->power_off) {
        prompt_note(&prompt, "%s.", power_note(bench, text));
    }
    prompt_instruct(&prompt, text);
    if (prompt_ask(&prompt)) {
        return true;
    }
    bench_miss(bench, "not done: %s", text);
    return false;
}

void hands_work(Bench *bench, const Request *request, const Sim *model, Reading *reading) {
    if (!hands_set_up(bench, request, model, reading)) {
        return;
    }
    Prompt prompt = prompt_begin(bench->board, bench->person);
    prompt_work(&prompt, &request->work);
    if (!prompt_ask(&prompt)) {
        reading_refuse(reading, person_poll(bench->person) ? READ_UNABLE : READ_STOPPED, "it was not done");
    }
}
