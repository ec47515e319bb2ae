/* A miniature kernel of our own. Only the names and the layout of its data are those that debuggers know from FreeRTOS. */
#include "test.h"

struct item { u32 xItemValue; struct item *pxNext, *pxPrevious; void *pvOwner, *pxContainer; };
struct list { u32 uxNumberOfItems; struct item *pxIndex; struct { u32 xItemValue; struct item *pxNext, *pxPrevious; } xListEnd; };
struct task { u32 *pxTopOfStack; struct item xStateListItem, xEventListItem; u32 uxPriority, *pxStack; char pcTaskName[16]; u8 ucNotifyState[1]; };

struct task *volatile pxCurrentTCB;
static struct list pxReadyTasksLists[3], xDelayedTaskList1, xSuspendedTaskList, queue;
static volatile u32 xSchedulerRunning;

static struct task tasks[6];
static __attribute__((aligned(8))) u32 stacks[7][96], boot_stack[32]; /* the lowest is a victim */
volatile u32 counts[2], appetite, yields_when_full, *skipped;

static void join(struct list *list, struct item *item, struct task *owner) {
  struct item *end = (struct item *)&list->xListEnd;
  item->pxNext = list->uxNumberOfItems++ ? end->pxNext : end;
  item->pvOwner = owner;
  item->pxContainer = list;
  end->pxNext = item;
}

static void create(int index, const char *name, void (*code)(u32), u32 priority, struct list *list) {
  struct task *task = &tasks[index];
  u32 *frame = task->pxTopOfStack = &stacks[index + 1][96 - 16];
  frame[8] = index;
  frame[14] = (u32)code; /* odd, as several ports leave it */
  frame[15] = 1 << 24;
  task->uxPriority = priority;
  task->pxStack = stacks[index + 1];
  for (int i = 0; i < 4; i++) task->pxStack[i] = 0xa5a5a5a5;
  for (int i = 0; name[i]; i++) task->pcTaskName[i] = name[i];
  join(list, &task->xStateListItem, task);
}

/* The two workers take turns. */
u32 *switch_task(u32 *top) {
  if (xSchedulerRunning) pxCurrentTCB->pxTopOfStack = top;
  xSchedulerRunning = 1;
  pxCurrentTCB = &tasks[pxCurrentTCB == &tasks[0]]; /* @switch */
  return pxCurrentTCB->pxTopOfStack;
}

__attribute__((naked)) void pendsv_handler(void) {
  __asm__("mrs r0, psp\n stmdb r0!, {r4-r11}\n bl switch_task\n ldmia r0!, {r4-r11}\n msr psp, r0\n mvn lr, #2\n bx lr");
}

static void yield(void) { REG(0xE000ED04) = 1 << 28; }

static void work(u32 id) {
  counts[id]++; /* @count */
  yield();      /* @yield */
  counts[id]++; /* @resumed */
}

/* Takes `appetite` words of the stack, of which one may be left alone, as padding is. */
static void eat(void) {
  volatile u32 meal[appetite];
  if (yields_when_full) yield();
  else for (u32 i = 1; i < appetite; i++) if (&meal[i] != skipped) meal[i] = i;
}

static void worker(u32 id) {
  for (;;) {
    work(id);
    if (appetite && id == 0) eat();
  }
}

int main(void) {
  REG(0xE000ED08) = (u32)main & ~0xfff; /* VTABLE, for the build that lies behind a loader */
  create(0, "left", worker, 1, &pxReadyTasksLists[1]);
  create(1, "right", worker, 1, &pxReadyTasksLists[1]);
  create(2, "sleeper", worker, 2, &xDelayedTaskList1);
  create(3, "parked", worker, 0, &xSuspendedTaskList);
  create(4, "reader", worker, 2, &xSuspendedTaskList);
  join(&queue, &tasks[4].xEventListItem, &tasks[4]);
  create(5, "notified", worker, 2, &xSuspendedTaskList);
  tasks[5].ucNotifyState[0] = 1;
  pxCurrentTCB = &tasks[1];
  __asm__ volatile("msr psp, %0" ::"r"(boot_stack + 32)); /* @start */
  yield();
  return 1;
}
