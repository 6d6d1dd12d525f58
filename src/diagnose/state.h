/* The inside of a Diagnosis, shared by the files of this folder. What returns bool gives false if the person stopped
 * it, unless it says otherwise. */
#ifndef SRC_DIAGNOSE_STATE_H
#define SRC_DIAGNOSE_STATE_H

#include "src/diagnose/odds.h"
#include "src/diagnose/paths.h"
#include "src/diagnose/pattern.h"
#include "src/run/plan.h"

/* What the unit read at one check. */
typedef struct {
    bool failed;
    bool doubted; /* It rests on unconfirmed wiring. */
    Reading reading;
    char *symptom; /* The failure in a sentence; NULL unless it is beyond doubt. */
} Observation;

/* One move of a sequence, as it is played on faulty copies. */
typedef struct {
    size_t move;
    const Observation *seen; /* NULL if nothing is compared. */
    Pattern *pattern;        /* In place of a long check; or NULL. */
    PatternReading healthy_pattern, seen_pattern;
    double healthy_value;
    Time took;   /* On a healthy board. */
    double work; /* Likewise, in events, up to and with it. */
} Act;

/* In place of a fit: not simulated yet; too slow to simulate; on none of the sequence's paths. */
enum { FIT_UNTRIED = -1, FIT_TOO_SLOW = -2, FIT_OFF_THE_PATHS = -3 };
enum { STEADY, FLAKY, MANNERS };

/* How well a faulty copy's readings in one sequence fit the unit's. */
typedef struct {
    float by_manner[MANNERS];
    bool differs_in_doubt; /* Where the wiring is unconfirmed. That is not counted in `by_manner`. */
} Fit;

/* The unit's readings in one sequence. */
typedef struct {
    Plan *plan;
    Observation **seen; /* By move; NULL where there is none. */
    size_t end;         /* One past the last of them. */
    double rough_work;
    bool examined; /* diagnosis_examine() has been through it. */

    /* Once a healthy copy has played it. */
    bool prepared;
    Act *acts;
    size_t act_count;
    Paths *paths;
    Reach reach;        /* Of the failed check, if it has it; and else of all its checks. */
    Paths *early_paths; /* Up to the last check that passed before the failed one; or NULL. */
    Reach early_reach;  /* Of the checks that passed by then. */
    size_t resume;      /* Copies start from `snapshot` at this act, unless it is 0. */
    Sim *snapshot;
    Fit *fits; /* By hypothesis, if it is not the failed sequence. */
} Evidence;

/* With fewer rises in its short look, a copy's frequency is not known. */
enum { SCENES_MAX = 6, COUNTABLE_RISES = 12 };
typedef enum { RATE_RIGHT, RATE_LOWER, RATE_HIGHER, RATE_NONE, RATE_OUTCOMES } RateOutcome;

/* What one pin does in a scene. */
typedef struct {
    unsigned char state : 3;  /* A PinState. */
    unsigned char sample : 2; /* The same, late in one bus cycle. */
    unsigned char rate : 2;   /* A RateOutcome. */
} PinLook;

typedef struct {
    PinLook look;
    bool steady;     /* It looks the same whenever one looks. */
    bool slow;       /* It pulses, but too seldom for the faulty copies' short look. */
    bool pauses;     /* Its pulses come in bursts, and a short look may fall between two. */
    bool samplable;  /* It is the same late in every such cycle. */
    uint32_t driver; /* The one output on its net, if nothing else drives or pulls that; or NONE. */
    uint32_t rises;  /* In the short look. */
    double hertz;    /* 0 unless it is regular. */
} HealthyPin;

/* A state to probe the board in: part of the failed sequence, and then perhaps a bus loop. */
typedef struct {
    size_t acts;
    bool loops, writes;
    bool fills; /* The byte is written to the address before it is read. */
    uint32_t address;
    uint8_t byte;

    /* Once a healthy copy has been through it; NULL if that could not be. */
    HealthyPin *pins;
    Sim *sim;
    Paths *paths;
    Reach to_failure;
    uint32_t running; /* The processor, if it runs a program; or NONE. */
    Reach to_program; /* To its data bus. */
    float *through;   /* By copper, as reach_trace() takes it. */
    Time window;
    double work, preparing; /* In events: of a faulty copy's look, and of the healthy ones. */
    bool out_of_reach;      /* The unit could not be brought into it. */
} Scene;

/* The groups of readings that a simulation speaks to: the failed sequence, those that passed, and each scene's
 * probings. */
enum { GROUP_LEAD, GROUP_PASSES, GROUP_SCENE, GROUPS = GROUP_SCENE + SCENES_MAX };

/* The chance of one group of readings, given a hypothesis. */
typedef struct {
    double by_paths;
    double by_simulation; /* Negative if there has been none. */
    double by_nearby;     /* `by_paths`, corrected by the simulations of faults nearby. */
} GroupFit;

typedef struct {
    Cause cause;
    Fault fault;    /* For the other causes it only says where. */
    uint32_t place; /* The part, joint or track that would be blamed. A place's hypotheses stand together. */
    double prior;
    double path_fit;            /* To the failed sequence, with no simulation. */
    bool escaped;               /* It lies on the paths of a check that passed earlier in that sequence. */
    uint32_t passes_reached;    /* How many of the other sequences, which passed, have it on their paths. */
    Fit fit;                    /* To the same, by simulation. */
    PinLook *looks[SCENES_MAX]; /* By pin; NULL until it has been simulated there. */
    uint8_t too_slow, weighed;  /* A bit for each scene. `weighed`: its looks have gone into `groups`. */
    GroupFit groups[GROUPS][MANNERS];
    double by_readings[MANNERS]; /* The chance of them all. */
    double by_meter[MANNERS];    /* The chance of the other probings, which need no simulation: those of the circuit, */
    double at_place[MANNERS];    /* and those of a joint or a part. */
    float at_work[SCENES_MAX];   /* That it makes a difference in each scene, where the paths have to say. */
    double trust;                /* That the unit, if it has this fault, does what the simulation does. */
    double probability[MANNERS]; /* That the fault is in this job of the circuit, whatever does it. */
    double here[MANNERS];        /* That it is in this very joint or part. With confirmed wiring that is the same. */
    struct Lookalike {
        uint32_t hypothesis;
        double share;
    } * lookalikes; /* At the places that may be doing its job, its own included; none if there is no other. */
    size_t lookalike_count;
    bool lookalikes_listed;
} Hypothesis;

struct Diagnosis {
    DiagnosisConfig config;
    const Circuit *circuit;
    Workers *workers;
    struct Runs *background; /* NULL unless advice stands. */

    Evidence **evidence;
    size_t evidence_count;
    Verdict worst; /* Of the sequences that have been examined, and why. */
    Problem worst_why;
    Evidence *lead; /* It holds the failure that is worked from; or NULL. */
    size_t lead_move;
    Repeats first_repeats, repeats; /* The latter takes in the probings' too. */
    bool repeated;
    bool is_real;     /* The unit is behind instruments. */
    Pattern *pattern; /* What stands in for the failed check, with the unit's reading and the model's; or NULL. */
    PatternReading seen_pattern, healthy_pattern;
    uint32_t address; /* At which a check on the bus went wrong. */
    uint8_t bits;     /* The data bits that did, or 0 if that is not known. */

    Hypothesis *hypotheses; /* NULL until the first thought about this failure. */
    size_t hypothesis_count;
    Scene scenes[SCENES_MAX];
    size_t scene_count;
    uint32_t *open_at, *other_at; /* The hypothesis that a pin is open, and that a part is faulty in some other way. */
    Point *nodes;                 /* By net and then by pin, sim_node() of a healthy board at the failed check. */
    bool *wrong_lines;  /* By copper, whether it carries an address line that the failure picks out; or NULL. */
    size_t standing_in; /* The scene that the unit is in, or SIZE_MAX. */
    bool thought;       /* The first advice has had its time. */

    Handwork *repairs;
    size_t repair_count;
    Probing *probings;
    size_t probing_count;
    Probing advice;
    Suspect *suspects;
    size_t suspect_count;
    const Hypothesis *best; /* Of the likeliest place, which may be no suspect. */
    double best_likelihood; /* The whole place's. */
    bool proven;
    char conclusion[4 * DIAGNOSIS_TEXT_MAX];
};

static inline const Move *lead_check(const Diagnosis *diagnosis) {
    return &diagnosis->lead->plan->moves[diagnosis->lead_move];
}

static inline const Reading *lead_reading(const Diagnosis *diagnosis) {
    return &diagnosis->lead->seen[diagnosis->lead_move]->reading;
}

/* If the failed check reads several points at once, a bit for each that this reading has wrong; and else 0. */
static inline uint32_t lead_wrong_points(const Diagnosis *diagnosis, const Reading *reading) {
    const Move *check = lead_check(diagnosis);
    const bool has_bits = check->request.quantity == QUANTITY_BITS && reading->status == READ_OK;
    return has_bits ? (reading->bits ^ check->statement->limit.bits) & check->statement->limit.mask : 0;
}

/* The failed check is made with an ohmmeter, so the board may not be fit for power. */
static inline bool lead_is_metered(const Diagnosis *diagnosis) {
    return lead_check(diagnosis)->request.quantity == QUANTITY_RESISTANCE;
}

static inline bool wiring_is_confirmed(const Diagnosis *diagnosis) {
    return !diagnosis->is_real || bench_is_confirmed(diagnosis->config.unit, NONE);
}

static inline bool lead_comes_and_goes(const Diagnosis *diagnosis) {
    return diagnosis->repeats.failures < diagnosis->repeats.runs || diagnosis->repeats.varied > 0;
}

static inline double hypothesis_probability(const Hypothesis *hypothesis) {
    return hypothesis->probability[STEADY] + hypothesis->probability[FLAKY];
}

static inline double hypothesis_here(const Hypothesis *hypothesis) {
    return hypothesis->here[STEADY] + hypothesis->here[FLAKY];
}

static inline bool hypothesis_is_inside(const Diagnosis *diagnosis, const Hypothesis *hypothesis, uint32_t part) {
    return part != NONE && hypothesis->cause != CAUSE_ELSEWHERE &&
           fault_inside_part(diagnosis->circuit, &hypothesis->fault) == part;
}

/* Whether it may spoil any net that its part touches. */
static inline bool hypothesis_may_hold_nets(const Hypothesis *hypothesis) {
    return hypothesis->cause == CAUSE_PART_OTHER || hypothesis->fault.kind == FAULT_REVERSED;
}

static inline Test test_of(TestKind kind, uint32_t scene, uint32_t a, uint32_t b) {
    return (Test){.kind = kind, .scene = scene, .a = a, .b = b};
}

static inline bool test_is_at_a_live_pin(const Test *test) {
    return test->kind == TEST_LEVEL || test->kind == TEST_SAMPLE || test->kind == TEST_RATE;
}

/* A joint or a part is what it is, however the board is wired. */
static inline bool test_is_of_a_place(const Test *test) {
    return test->kind == TEST_JOINT || test_is_of_a_part(test);
}

static inline double hypothesis_weight(const Hypothesis *hypothesis, bool of_a_place) {
    return of_a_place ? hypothesis_here(hypothesis) : hypothesis_probability(hypothesis);
}

/* As evidence of what the fault is. */
static inline bool probing_counts(const Probing *probing) {
    return probing->made && !probing->untimely && !probing->seeks_job;
}

static inline Point node_of(const Diagnosis *diagnosis, Point point) {
    return diagnosis->nodes[point_is_net(point) ? point_index(point) : diagnosis->circuit->net_count + point];
}

/* evidence.c: the sequences' readings, and faulty copies against them. */
/* The setup that hands have made by that move. */
const Setup *evidence_setup(const Evidence *evidence, size_t move);
/* For a WorkerJob. Plays it on a healthy copy. */
void evidence_prepare(const Diagnosis *diagnosis, Evidence *evidence, Probe *copy);
void evidence_unprepare(Evidence *evidence);
/* In events, what it costs a copy to get through so many acts. */
double evidence_work(const Diagnosis *diagnosis, const Evidence *evidence, size_t acts);
/* Whether a copy that gets through so many acts has its fault put in part of the way. */
bool evidence_starts_late(const Evidence *evidence, size_t acts);
/* For a WorkerJob. Gives the copy the fault (NULL: none) and plays so many acts. False if it was stopped, or too slow.
 */
bool evidence_reach(const Diagnosis *diagnosis, const Evidence *evidence, size_t acts, const Fault *fault, Probe *copy);
/* For a WorkerJob. A wrong value is first moved to the one that gives the unit's reading. */
Fit evidence_fit(const Diagnosis *diagnosis, const Evidence *evidence, Fault *fault, Probe *copy);
size_t lead_act(const Diagnosis *diagnosis);

/* repeat.c: the failed check again, on the unit. False, with the reason, if an instrument failed or the person stopped
 * it. */
/* Fills `repeats`, `pattern` and `address`. */
bool repeat_first(Diagnosis *diagnosis, Problem *problem);
/* Whether those runs show that the failure was no more than a slip, or too rare to work from. */
bool repeat_shows_a_slip(const Diagnosis *diagnosis);
/* Brings `repeats` up to date with the probings. */
void repeat_note_probings(Diagnosis *diagnosis);
/* Adds the runs that could be made. A run counts as a failure only if the same fault shows. */
bool repeat_check(Diagnosis *diagnosis, uint32_t times, Repeats *repeats, Problem *problem);
/* A request on the model and the unit, without traces. */
bool unit_perform(Diagnosis *diagnosis, const Request *request, Reading *model, Reading *unit, Problem *problem);
/* Powers up and catches up. *there is false if a stimulus could not be applied. */
bool unit_reach(Diagnosis *diagnosis, size_t moves, bool *there, Problem *problem);

/* hypotheses.c. */
void hypotheses_list(Diagnosis *diagnosis);
void hypotheses_free(Diagnosis *diagnosis);

/* path_fit.c. Gives every hypothesis its `path_fit` and `escaped`. */
void path_fit_all(Diagnosis *diagnosis);

/* Whether the point is on the way from an address line that went wrong to a memory. `wrong_lines` is not NULL. */
bool path_is_on_wrong_line(const Diagnosis *diagnosis, Point point);

/* How strongly a hypothesis would show at the pins of a Reach. */
double path_strength(const Diagnosis *diagnosis, const Reach *reach, const Hypothesis *hypothesis);

/* nearby.c. Gives every hypothesis its `by_nearby` for one group of readings. `doubt` is the chance that a simulation
 * is wrong. */
void nearby_correct(Diagnosis *diagnosis, size_t group, size_t manner, double doubt);
/* A chip that drags a net low fits the readings as a short on that net does. Adds that to its `by_readings`. */
void nearby_add_held_nets(Diagnosis *diagnosis);

/* scenes.c. */
void scenes_plan(Diagnosis *diagnosis);
/* Once those are prepared. Adds loops on the addresses that a running program reads. */
void scenes_plan_for_program(Diagnosis *diagnosis);
/* For a WorkerJob: the healthy board's looks, and a faulty one's. */
void scene_prepare(const Diagnosis *diagnosis, Scene *scene, Probe *copy);
PinLook *scene_look(const Diagnosis *diagnosis, const Scene *scene, const Fault *fault, Probe *copy);
void scenes_free(Diagnosis *diagnosis);
/* What starts its loop. Gives how many. */
size_t scene_requests(const Scene *scene, Request requests[2]);
size_t scene_moves(const Diagnosis *diagnosis, const Scene *scene);

/* belief.c: the probabilities, and the suspects. */
/* Call it when the probings have changed, before belief_update(). */
void belief_note_probings(Diagnosis *diagnosis);
void belief_update(Diagnosis *diagnosis);
/* A place, by its likeliest hypothesis. */
Suspect belief_suspect(const Diagnosis *diagnosis, const Hypothesis *best, double likelihood);

/* simulation.c: simulates the likeliest hypotheses for so many events, and updates the belief. */
bool simulation_refine(Diagnosis *diagnosis, double budget);

/* background.c. End it before any change to the evidence, the scenes or the hypotheses. */
void background_begin(Diagnosis *diagnosis);
void background_end(Diagnosis *diagnosis);

/* advice.c. False if no test is worth its effort. */
bool advice_choose(Diagnosis *diagnosis, Probing *advice, bool with_meter_only);

/* direct.c. */
/* The other pin of a net to measure against, or NONE. */
Point direct_fellow(const Diagnosis *diagnosis, const Fault *fault, Point pin);
/* The tests that would show this hypothesis's defect itself. Gives how many. */
enum { DIRECT_TESTS_MAX = 6 };
size_t direct_tests(const Diagnosis *diagnosis, const Hypothesis *hypothesis, Test tests[DIRECT_TESTS_MAX]);

/* proof.c. */
typedef struct {
    bool complete;
    bool has_next;
    Test next;
    Point cut_off;                  /* Of a broken track, a pin that the meter has shown to be beyond the break. */
    char words[DIAGNOSIS_TEXT_MAX]; /* The proof, if it is complete. */
} Proof;
Proof proof_of_best(const Diagnosis *diagnosis);

/* probings.c: making tests, and the list of those that have been made. */
typedef struct {
    uint32_t normal, abnormal;
    bool declined;
    const Probing *last; /* That was made, or NULL. */
} TestRecord;
TestRecord probings_of(const Diagnosis *diagnosis, const Test *test);
/* Whether the bench can make it, and the user has not turned it or its like down. */
bool test_is_open(const Diagnosis *diagnosis, const Test *test);
/* Whether every pin that it touches is stated or confirmed. */
bool test_is_trusted(const Diagnosis *diagnosis, const Test *test);
bool test_equal(const Test *a, const Test *b);
bool test_needs_power(const Test *test);

/* words.c. */
Probing words_for_test(const Diagnosis *diagnosis, const Test *test);
/* For a test that asks whether its chip does the job of the part `job`, and then gives the outcome `expected`. */
Probing words_for_job_test(const Diagnosis *diagnosis, const Test *test, uint32_t job, uint32_t expected);
const char *words_for_outcome(const Diagnosis *diagnosis, const Test *test, uint32_t outcome);
void words_conclude(Diagnosis *diagnosis, const Proof *proof);

#endif
