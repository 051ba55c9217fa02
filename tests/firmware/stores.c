/* Stores that no run reaches, and that are easy to miss. tau0 chooses the variable that the signal's handler reads. */
#include <mepcheck/firmware.h>

#define REGISTER 0x40000000

struct span {
  int* first;
  int count;
};
union word {
  int* pointer;
  char bytes[4];
};
union message {
  struct __attribute__((packed)) {
    char id;
    int* target;
  } parts;
  uint32_t words[2];
};

int** outside_slot(void);
void find_slot(int*** slot);
void take_number(uint32_t number);
void defer(void (*work)(void));
void scale(struct span span, float factor);
extern void (*rom_routine)(int*);

static int never, chosen, spare;

/* These keep their values. */
static int plain, in_checksum, in_context;
static int* summed = &in_checksum;
static struct context {
  int* counter;
  int size; /* with the pointer's upper half, it looks like an address */
  const int* setting;
} context = {&spare, 16, &in_context};

void count_bytes(int* sum) {
  struct context* own = &context;
  *own->counter = *own->setting;
  for (unsigned i = 0; i < sizeof summed; ++i) *sum += ((unsigned char*)&summed)[i] == 0;
}

/* Their addresses go outside. */
static int to_slot, to_found_slot, to_register, to_rom, to_caller, to_array, in_chain, in_span, in_large;
static int* chain = &in_chain;
static int** const volatile dma = (int**)REGISTER;
static int* large[20000] = {&in_large};
int aliased;
extern int other_name __attribute__((weak, alias("aliased")));

void tell_caller(int** out) { *out = &to_caller; }

static void give_away(void) {
  *outside_slot() = &to_slot;
  int** slot;
  find_slot(&slot);
  *slot = &to_found_slot;
  *dma = &to_register;
  rom_routine(&to_rom);
  int* array[chosen];
  array[0] = &to_array;
  take_number((uint32_t)&chain);
  scale((struct span){&in_span, 1}, 0.5F);
  *large[0] = 0;
  other_name = 0;
}

/* Functions write them that mep_init calls too. */
static int by_callback, by_vector, by_driver;
static void callback(void) { by_callback = 0; }
static void vector(void) { by_vector = 0; }
static void driver(const volatile int* device) { by_driver = device != 0; }

static void call_indirectly(void) {
  defer(callback);
  take_number((uint32_t)vector);
  driver((int*)REGISTER);
}

/* Their addresses take detours. */
static int beside_register, by_bytes, by_words, by_boot, stepped[2];
static struct {
  volatile int* device;
  int* target;
} channel = {(int*)REGISTER, &beside_register};
static union word word = {&by_bytes};
static union message message = {{1, &by_words}};
static const struct span odd = {&by_boot, 1}, even = {&spare, 1};
static struct span booted;

static void take_detours(void) {
  *channel.target = 0;
  union word word_copy;
  for (int i = 0; i < 4; ++i) word_copy.bytes[i] = word.bytes[i];
  *word_copy.pointer = 0;
  union message message_copy;
  message_copy.words[0] = message.words[0];
  message_copy.words[1] = message.words[1];
  *message_copy.parts.target = 0;
  *booted.first = 0;
  int* step = stepped;
  __atomic_fetch_add(&step, sizeof(int), __ATOMIC_RELAXED);
  *step = 0;
}

/* They lie beyond the array in which a pointer starts. */
static struct {
  int head[2];
  int rest[];
} flexible = {{0}, {0, 0}};
static union {
  struct {
    int length, data[1];
  } packet;
  int raw[8];
} buffer;
static struct row { int cells[2]; } rows[3];

static void run_on(int index) {
  int* rest = flexible.rest;
  rest[1] = 0;
  buffer.packet.data[index] = 0;
  struct row* row = (struct row*)&rows[0].cells[index];
  row[2].cells[0] = 0;
}

static const int* const watched[] = {&plain,       &in_checksum,      &in_context,    &to_slot,          &to_found_slot,
                                     &to_register, &to_rom,           &to_caller,     &to_array,         &in_chain,
                                     &in_span,     &in_large,         &aliased,       &by_callback,      &by_vector,
                                     &by_driver,   &beside_register,  &by_bytes,      &by_words,         &by_boot,
                                     &stepped[1],  &flexible.rest[1], &buffer.raw[4], &rows[2].cells[0], &spare};

void mep_init(uint32_t tau0, uint32_t tau2, unsigned ports) {
  (void)tau2;
  (void)ports;
  chosen = (int)tau0 - 1;
  callback();
  vector();
  driver(0);
  if (mep_now() & 1) {
    booted = odd;
  } else {
    booted = even;
  }
}

void mep_on_alarm(void) {
  if (!never) return;
  give_away();
  call_indirectly();
  take_detours();
  run_on(chosen);
}

/* A read is as easy to miss as a store. */
void mep_on_signal(unsigned port) {
  const int* variable;
  for (unsigned i = 0; i < sizeof variable; ++i) ((char*)&variable)[i] = ((const char*)&watched[chosen])[i];
  if (*variable) mep_send(port);
}
