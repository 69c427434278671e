/* A stand-in for LabOne's C library, with its documented signatures and structures. It hands each call to one callback, and
 * cuts the vectors that come back into blocks. The C compiler lays out the structures, so the binding's offsets are checked. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { BYTES = 0, FLOATS = 4, DOUBLES = 5, TOO_SMALL = 0x8010, BAD_ARGUMENT = 0x801F };
enum { AS_FLOATS = 1, LOSE_A_BLOCK = 2, FAIL_TRANSFER = 4, NEW_EVENT_TYPE = 8 };

typedef struct {
  uint64_t timeStamp;
  uint32_t sequenceNumber, blockNumber;
  uint64_t totalElements, blockOffset;
  uint32_t blockElements;
  uint8_t flags, elementType, reserved0[2];
  uint32_t extraHeaderInfo;
  uint8_t reserved1[4];
  uint64_t reserved2[31];
  union { uint8_t bytes[1]; float floats[1]; double doubles[1]; } data;
} ZIVectorData;

typedef struct {
  uint32_t valueType, count;
  uint8_t path[256];
  void *value;
  uint8_t data[0x400000];
} ZIEvent;

typedef struct { uint8_t *elf; uint32_t size; char *extra; } ZICompileResult;

/* What goes to and from the callback. What it puts in `text` and `data` is valid until its next call for that connection. */
typedef struct { int64_t integer; double real, imaginary; const char *text; const void *data; int64_t count, type; } Value;
typedef int (*Backend)(void *connection, const char *function, const char *path, Value *value);
typedef struct { char lastError[256], path[256]; Value vector; uint64_t sent; uint32_t sequence, block; int sending, chatted; } Connection;

static Backend backend;
static int blockElements, quirks;
static _Atomic int allocations;

void standInConfigure(Backend callback, int elementsPerBlock, int quirkBits) {
  backend = callback;
  blockElements = elementsPerBlock;
  quirks = quirkBits;
}

int standInAllocations(void) { return allocations; }

static void *allocate(size_t bytes) { allocations++; return calloc(1, bytes); }
static void release(void *memory) { allocations--; free(memory); }

static int call(Connection *c, const char *function, const char *path, Value *value) {
  int code = backend(c, function, path, value);
  if (code) snprintf(c->lastError, sizeof c->lastError, "%s", value->text);
  return code;
}

int ziAPIInit(Connection **c) { *c = allocate(sizeof **c); return 0; }
int ziAPIDestroy(Connection *c) { release(c); return 0; }
int ziAPIDisconnect(Connection *c) { return call(c, "Disconnect", "", &(Value){0}); }
int ziAPISync(Connection *c) { c->sending = 0; return call(c, "Sync", "", &(Value){0}); }
int ziAPISubscribe(Connection *c, const char *path) { return call(c, "Subscribe", path, &(Value){0}); }
int ziAPIUnSubscribe(Connection *c, const char *path) { return call(c, "Unsubscribe", path, &(Value){0}); }
int ziAPIGetValueAsPollData(Connection *c, const char *path) { return call(c, "Request", path, &(Value){0}); }
int ziAPISetValueI(Connection *c, const char *path, int64_t value) { return call(c, "SetI", path, &(Value){.integer = value}); }
int ziAPISetValueD(Connection *c, const char *path, double value) { return call(c, "SetD", path, &(Value){.real = value}); }
ZIEvent *ziAPIAllocateEventEx(void) { return allocate(sizeof(ZIEvent)); }
void ziAPIDeallocateEventEx(ZIEvent *event) { release(event); }
ZICompileResult *ziAPIAllocateCompileResult(void) { return allocate(sizeof(ZICompileResult)); }
void ziAPIDeallocateCompileResult(ZICompileResult *result) { free(result->elf); release(result); }

int ziAPIConnectEx(Connection *c, const char *host, uint16_t port, int level, const char *implementation) {
  return level == 6 ? call(c, "Connect", host, &(Value){.integer = port, .text = implementation}) : BAD_ARGUMENT;
}

int ziAPIConnectDevice(Connection *c, const char *serial, const char *interface, const char *parameters) {
  return parameters ? BAD_ARGUMENT : call(c, "ConnectDevice", serial, &(Value){.text = interface});
}

int ziAPISetComplexData(Connection *c, const char *path, double real, double imaginary) {
  return call(c, "SetComplex", path, &(Value){.real = real, .imaginary = imaginary});
}

int ziAPISetVector(Connection *c, const char *path, const void *data, uint8_t type, uint64_t elements) {
  return call(c, "SetVector", path, &(Value){.data = data, .type = type, .count = (int64_t)elements});
}

int ziAPISyncSetValueI(Connection *c, const char *path, int64_t *value) {
  Value v = {.integer = *value};
  int code = call(c, "SyncSetI", path, &v);
  *value = v.integer;
  return code;
}

int ziAPIGetValueI(Connection *c, const char *path, int64_t *value) {
  Value v = {0};
  int code = call(c, "GetI", path, &v);
  *value = v.integer;
  return code;
}

int ziAPIGetValueD(Connection *c, const char *path, double *value) {
  Value v = {0};
  int code = call(c, "GetD", path, &v);
  *value = v.real;
  return code;
}

int ziAPIGetValueString(Connection *c, const char *path, char *buffer, unsigned *length, unsigned size) {
  Value v = {0};
  int code = call(c, "GetString", path, &v);
  if (code) return code;
  *length = (unsigned)strlen(v.text) + 1;
  if (*length > size) return TOO_SMALL;
  strcpy(buffer, v.text);
  return 0;
}

int ziAPIGetLastError(Connection *c, char *buffer, uint32_t size) {
  snprintf(buffer, size, "%s", c->lastError);
  c->lastError[0] = 0;
  return 0;
}

int ziAPIGetError(int code, char **text, int *base) {
  *text = "static description";
  *base = code & 0xC000;
  return 0;
}

/* The "ELF" is the arguments and the source, with a NUL after each. */
int ziAPICompileSeqC(const char *source, const char *type, const char *options, uint32_t core, const char *json, ZICompileResult *result) {
  if (strstr(source, "#error")) {
    result->extra = "{\"message\": \"line 1: refused\"}";
    return 0x8000;
  }
  result->elf = malloc(strlen(source) + strlen(type) + strlen(options) + strlen(json) + 16);
  result->size = (uint32_t)sprintf((char *)result->elf, "%s%c%s%c%u%c%s%c%s", type, 0, options, 0, core, 0, json, 0, source);
  result->extra = strstr(source, "// warn") ? "{\"messages\": \"a warning\"}" : "{\"messages\": \"\"}";
  return 0;
}

static void fillBlock(Connection *c, ZIVectorData *block) {
  uint64_t left = (uint64_t)c->vector.count - c->sent;
  uint32_t count = left < (uint64_t)blockElements ? (uint32_t)left : (uint32_t)blockElements;
  int type = c->vector.type == DOUBLES && (quirks & AS_FLOATS) ? FLOATS : (int)c->vector.type;
  *block = (ZIVectorData){
      .timeStamp = UINT64_MAX, .sequenceNumber = c->sequence, .blockNumber = c->block++, .totalElements = (uint64_t)c->vector.count,
      .blockOffset = c->sent, .blockElements = count, .elementType = (uint8_t)type,
      .flags = (uint8_t)((count == left) | (quirks & FAIL_TRANSFER ? 2 : 0))};
  const double *doubles = (const double *)c->vector.data + c->sent;
  float *floats = (float *)&block->data;
  if (type == FLOATS) for (uint32_t i = 0; i < count; i++) floats[i] = (float)doubles[i];
  else if (type == DOUBLES) memcpy(&block->data, doubles, count * sizeof(double));
  else memcpy(&block->data, (const char *)c->vector.data + c->sent, count);
  c->sent += count;
  c->sending = count < left;
}

int ziAPIPollDataEx(Connection *c, ZIEvent *event, uint32_t milliseconds) {
  event->valueType = event->count = 0;
  if (!c->sending) {
    c->vector = (Value){.integer = milliseconds};
    int code = call(c, "Poll", "", &c->vector);
    if (code || !c->vector.text) return code;
    snprintf(c->path, sizeof c->path, "%s", c->vector.text);
    c->sending = 1;
    c->sequence++;
    c->sent = c->block = 0;
  }

  /* The value does not start at `data`, and an integer event comes between any two blocks. */
  event->value = event->data + 64;
  event->count = 1;
  strcpy((char *)event->path, c->path);
  event->valueType = (c->chatted = !c->chatted) ? 33 : quirks & NEW_EVENT_TYPE ? 73 : 67;
  if (event->valueType == 33) {
    memset(event->value, 0xFF, sizeof(ZIVectorData));
    return 0;
  }
  fillBlock(c, event->value);
  if ((quirks & LOSE_A_BLOCK) && c->block == 2 && c->sending) fillBlock(c, event->value);
  return 0;
}
