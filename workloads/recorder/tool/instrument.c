// Valgrind hands over each block of the program as statements of its own intermediate language, and runs what comes
// back. This file copies the statements, and puts code in front of each access.
#include "tool.h"

#include <pub_tool_machine.h>

struct Block {
  IRSB* out;
  ULong uncounted;    ///< the work since the block last added to work_in_window
  Addr fetched_page;  ///< of the instruction before, which need not be looked up again
};

static IRExpr* constant(ULong value) { return IRExpr_Const(IRConst_U64(value)); }

/// Operands must be constants or temporaries, so each step of a calculation gets a temporary.
static IRExpr* temporary(struct Block* block, IRExpr* value) {
  const IRTemp name = newIRTemp(block->out->tyenv, typeOfIRExpr(block->out->tyenv, value));
  addStmtToIRSB(block->out, IRStmt_WrTmp(name, value));
  return IRExpr_RdTmp(name);
}

static IRExpr* calculate(struct Block* block, IROp operation, IRExpr* a, IRExpr* b) {
  return temporary(block, IRExpr_Binop(operation, a, b));
}

static IRExpr* shifted_right(struct Block* block, IRExpr* value, UChar bits) {
  return calculate(block, Iop_Shr64, value, IRExpr_Const(IRConst_U8(bits)));
}

static IRExpr* load_word(struct Block* block, IRExpr* address) {
  return temporary(block, IRExpr_Load(Iend_LE, Ity_I64, address));
}

/// Calls a function of the tool, if `guard` is true or null.
static void add_call(struct Block* block, IRExpr* guard, const HChar* name, void* function, IRExpr** arguments) {
  IRDirty* const call = unsafeIRDirty_0_N(0, name, VG_(fnptr_to_fnentry)(function), arguments);
  if (guard != NULL) call->guard = guard;
  addStmtToIRSB(block->out, IRStmt_Dirty(call));
}
#define ADD_CALL(block, guard, function, arguments) add_call(block, guard, #function, (void*)(function), arguments)

/// The slot is that of the first byte's page, and it is compared with the last byte's page. So an access that crosses
/// into another page never counts as seen.
static IRExpr* is_unseen(struct Block* block, IRExpr* address, UWord size, enum ToolItem kind) {
  const UChar slot_bits = 3;
  IRExpr* const offset = calculate(block, Iop_And64, shifted_right(block, address, kToolPageBits - slot_bits),
                                   constant((kSeenPages - 1) << slot_bits));
  IRExpr* const seen = load_word(block, calculate(block, Iop_Add64, offset, constant((Addr)seen_pages[kind])));
  IRExpr* const last = calculate(block, Iop_Add64, address, constant(size - 1));
  return calculate(block, Iop_CmpNE64, seen, shifted_right(block, last, kToolPageBits));
}

/// `guard` is null for an access that always happens.
static void add_access(struct Block* block, IRExpr* address, Int size, enum ToolItem kind, IRExpr* guard) {
  IRExpr* const tag = constant((UWord)size << kToolSizeShift | kind);
  if (!is_condensed) {
    ADD_CALL(block, guard, note_exact_access, mkIRExprVec_2(address, tag));
    return;
  }
  IRExpr** const arguments = mkIRExprVec_3(address, tag, constant(block->uncounted));
  if (guard != NULL) {
    ADD_CALL(block, guard, note_guarded_access, arguments);
  } else {
    ADD_CALL(block, is_unseen(block, address, (UWord)size, kind), note_unseen_access, arguments);
    block->uncounted += ONE_REFERENCE;
  }
}

static void add_fetch(struct Block* block, Addr address, UInt size) {
  if (size == 0) return;  // Valgrind could not decode the instruction
  const Addr last_page = (address + size - 1) >> kToolPageBits;
  if (is_condensed && address >> kToolPageBits == block->fetched_page && last_page == block->fetched_page) {
    block->uncounted += ONE_REFERENCE;
  } else {
    add_access(block, constant(address), (Int)size, kToolFetch, NULL);
  }
  block->uncounted += ONE_INSTRUCTION;
  block->fetched_page = last_page;
}

/// This goes in front of every way out of the block.
static void add_counting(struct Block* block) {
  if (!is_condensed || block->uncounted == 0) return;
  IRExpr* const counter = constant((Addr)&work_in_window);
  IRExpr* const sum = calculate(block, Iop_Add64, load_word(block, counter), constant(block->uncounted));
  addStmtToIRSB(block->out, IRStmt_Store(Iend_LE, counter, sum));
  block->uncounted = 0;
}

static void add_window_test(struct Block* block) {
  IRExpr* const work = load_word(block, constant((Addr)&work_in_window));
  IRExpr* const is_over = calculate(block, Iop_CmpLE64U, constant(kWindowInstructions * ONE_INSTRUCTION), work);
  ADD_CALL(block, is_over, start_window, mkIRExprVec_0());
}

static Int size_of(const struct Block* block, const IRExpr* value) {
  return sizeofIRType(typeOfIRExpr(block->out->tyenv, value));
}

static void add_guarded_load(struct Block* block, const IRLoadG* load) {
  IRType widened = Ity_INVALID;
  IRType loaded = Ity_INVALID;
  typeOfIRLoadGOp(load->cvt, &widened, &loaded);
  add_access(block, load->addr, sizeofIRType(loaded), kToolLoad, load->guard);
}

static void add_compare_and_swap(struct Block* block, const IRCAS* swap) {
  const Int size = size_of(block, swap->dataLo) * (swap->dataHi == NULL ? 1 : 2);
  add_access(block, swap->addr, size, kToolLoad, NULL);
  add_access(block, swap->addr, size, kToolStore, NULL);
}

/// Valgrind carries out some instructions in functions of its own, and declares what memory they touch.
static void add_helper_accesses(struct Block* block, const IRDirty* helper) {
  const IREffect effect = helper->mFx;
  if (effect == Ifx_Read || effect == Ifx_Modify) add_access(block, helper->mAddr, helper->mSize, kToolLoad, NULL);
  if (effect == Ifx_Write || effect == Ifx_Modify) add_access(block, helper->mAddr, helper->mSize, kToolStore, NULL);
}

static void add_before(struct Block* block, const IRStmt* statement) {
  switch (statement->tag) {
    case Ist_IMark: add_fetch(block, statement->Ist.IMark.addr, statement->Ist.IMark.len); break;
    case Ist_WrTmp: {
      const IRExpr* const value = statement->Ist.WrTmp.data;
      if (value->tag == Iex_Load) add_access(block, value->Iex.Load.addr, size_of(block, value), kToolLoad, NULL);
      break;
    }
    case Ist_Store:
      add_access(block, statement->Ist.Store.addr, size_of(block, statement->Ist.Store.data), kToolStore, NULL);
      break;
    case Ist_StoreG: {
      const IRStoreG* const store = statement->Ist.StoreG.details;
      add_access(block, store->addr, size_of(block, store->data), kToolStore, store->guard);
      break;
    }
    case Ist_LoadG: add_guarded_load(block, statement->Ist.LoadG.details); break;
    case Ist_CAS: add_compare_and_swap(block, statement->Ist.CAS.details); break;
    case Ist_Dirty: add_helper_accesses(block, statement->Ist.Dirty.details); break;
    case Ist_Exit: add_counting(block); break;
    default: break;
  }
}

IRSB* instrument(VgCallbackClosure* closure, IRSB* in, const VexGuestLayout* layout, const VexGuestExtents* extents,
                 const VexArchInfo* host, IRType guest_word, IRType host_word) {
  struct Block block = {.out = deepCopyIRSBExceptStmts(in), .fetched_page = ~(Addr)0};
  Int next = 0;
  // What comes before the first instruction is Valgrind's own.
  while (next < in->stmts_used && in->stmts[next]->tag != Ist_IMark) addStmtToIRSB(block.out, in->stmts[next++]);
  if (is_condensed) add_window_test(&block);
  for (; next < in->stmts_used; ++next) {
    add_before(&block, in->stmts[next]);
    addStmtToIRSB(block.out, in->stmts[next]);
  }
  add_counting(&block);
  return block.out;
}
