# Builds, tests and installs Cooper. docs/install.md describes the targets and the variables.

PROFILE ?= release
PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
INCLUDEDIR ?= $(PREFIX)/include
LIBDIR ?= $(PREFIX)/lib

CARGO ?= cargo
NM ?= nm
OBJCOPY ?= objcopy
PYTHON ?= python3
CFLAGS ?= -O2
STRICT_C := -std=c99 -Wall -Wextra -pedantic -Iinclude

export CARGO_TARGET_DIR := target
OUT := target/$(PROFILE)
# Cargo writes other builds of the same names to OUT, so these are made apart, and OUT gets copies.
LIBRARY := target/library/$(PROFILE)
PROGRAM := target/program/$(PROFILE)
ARCHIVE := target/archive/$(PROFILE)
VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
SONAME := libcooper.so.$(firstword $(subst ., ,$(VERSION)))
# What a host of the static library links besides.
SYSTEM_LIBS := -lpthread -ldl -lm

RUST_SOURCES := Cargo.toml Cargo.lock build.rs Makefile $(shell find src -type f)
STRIP := $(if $(filter release,$(PROFILE)),-C strip=symbols)
# Half of a short run goes to the dynamic loader, so the program is static where the C library allows it.
STATIC ?= $(if $(filter /%,$(shell $(CC) -print-file-name=libc.a)),yes,no)
STATIC_FLAGS := $(if $(filter yes,$(STATIC)),-C target-feature=+crt-static -C relocation-model=static)

HOSTS := target/examples/reach target/examples/protocol

.PHONY: all demo test test-ui test-python header bench lint install uninstall clean always
.DELETE_ON_ERROR:

all: $(OUT)/libcooper.so $(OUT)/libcooper.a $(OUT)/cooper $(HOSTS)

# Cargo skips link-time optimization when it also makes an rlib, so the C libraries are built without the program.
$(LIBRARY)/libcooper.so: $(RUST_SOURCES)
	$(CARGO) rustc --locked --profile $(PROFILE) --target-dir target/library --lib --crate-type cdylib,staticlib \
	    --no-default-features --features meter -- -C link-arg=-Wl,-soname,$(SONAME) $(STRIP)
	touch $@

# Cargo's archive exports Rust's runtime, which clashes with that of any other Rust library in the host. So it is linked
# into one object, in which only the exports of the shared library stay global. Section groups are dissolved, or the
# host's linker would drop ours for the other library's.
$(ARCHIVE)/libcooper.a: $(LIBRARY)/libcooper.so
	mkdir -p $(@D)
	$(NM) -D --defined-only $< | awk '$$3 ~ /^cooper/ { print $$3 }' > $(@D)/exports
	$(LD) -r --force-group-allocation $$(sed 's/^/-u /' $(@D)/exports) $(LIBRARY)/libcooper.a -o $(@D)/cooper.o
	$(OBJCOPY) --keep-global-symbols=$(@D)/exports -R .llvmbc -R .llvmcmd -R .llvm_addrsig $(@D)/cooper.o
	rm -f $@
	$(AR) rcsD $@ $(@D)/cooper.o

$(PROGRAM)/cooper: $(RUST_SOURCES)
	$(CARGO) rustc --locked --profile $(PROFILE) --target-dir target/program --bin cooper -- $(STATIC_FLAGS) $(STRIP)
	touch $@

# A copy that Cargo has replaced looks up to date, so the contents decide.
REFRESH = cmp -s $< $@ || install -D -m $(1) $< $@

$(OUT)/libcooper.so: $(LIBRARY)/libcooper.so always
	@$(call REFRESH,755)
	@test -L $(OUT)/$(SONAME) || ln -s libcooper.so $(OUT)/$(SONAME)

$(OUT)/libcooper.a: $(ARCHIVE)/libcooper.a always
	@$(call REFRESH,644)

$(OUT)/cooper: $(PROGRAM)/cooper always
	@$(call REFRESH,755)

target/examples/demo: examples/demo.c include/cooper.h $(OUT)/libcooper.so
	mkdir -p $(@D)
	$(CC) $(STRICT_C) $(CFLAGS) $< -o $@ $(LDFLAGS) -L$(OUT) -Wl,-rpath,'$$ORIGIN/../$(PROFILE)' -lcooper

target/examples/reach: $(wildcard examples/reach/*.[ch])
target/examples/protocol: $(wildcard examples/protocol/*.[ch])
$(HOSTS): $(wildcard examples/common/*.[ch]) include/cooper.h $(ARCHIVE)/libcooper.a
	mkdir -p $(@D)
	$(CC) $(STRICT_C) $(CFLAGS) $(filter %.c,$^) $(filter %.a,$^) -o $@ $(LDFLAGS) -Wl,--gc-sections \
	    $(if $(STATIC_FLAGS),-static) $(SYSTEM_LIBS)

demo: target/examples/demo $(HOSTS)
	target/examples/demo
	target/examples/reach examples/reach/systems/ticket_lock.vmt
	target/examples/protocol examples/protocol/models/directory.cub

test:
	$(CARGO) test --locked
	$(CARGO) test --locked --no-default-features --target-dir target/unmetered --test allocator
	@if command -v $(PYTHON) >/dev/null; then \
	    COOPER_LIBRARY=target/debug/deps/libcooper.so $(PYTHON) -B -m unittest discover examples/python; \
	else echo "skipped: the Python example, because $(PYTHON) is not installed"; fi

test-ui:
	tests/ui/run

test-python:
	tests/python/run

header:
	UPDATE_HEADER=1 $(CARGO) test --test c_abi the_committed_header_is_current

bench: $(ARCHIVE)/libcooper.a
	$(CARGO) bench --bench qe --bench qe_growth --bench cc --bench solve_growth
	for name in solve fixpoint; do \
	    $(CC) $(STRICT_C) $(CFLAGS) benches/$$name.c $< -o $(OUT)/bench-$$name $(LDFLAGS) $(SYSTEM_LIBS) && \
	    $(OUT)/bench-$$name || exit; done

lint:
	$(CARGO) fmt --check
	$(CARGO) clippy --locked --all-targets -- -D warnings
	$(CARGO) clippy --locked --all-targets --no-default-features -- -D warnings
	for file in $$(find c-tests examples tests benches -name '*.c'); do \
	    $(CC) $(STRICT_C) -Werror -O2 -S $$file -o - >/dev/null || exit; done
	ruff check
	ruff format --check
	mypy

# Fills in a template of the pkg-config or the CMake package.
FILL = sed -e 's|@PREFIX@|$(PREFIX)|; s|@INCLUDEDIR@|$(INCLUDEDIR)|; s|@LIBDIR@|$(LIBDIR)|' \
    -e 's|@VERSION@|$(VERSION)|; s|@SONAME@|$(SONAME)|; s|@SYSTEM_LIBS@|$(SYSTEM_LIBS)|'
CMAKE_FILES := CooperConfig.cmake CooperConfigVersion.cmake
CMAKEDIR = $(LIBDIR)/cmake/Cooper

install: $(LIBRARY)/libcooper.so $(ARCHIVE)/libcooper.a $(PROGRAM)/cooper $(HOSTS)
	install -d "$(DESTDIR)$(BINDIR)" "$(DESTDIR)$(INCLUDEDIR)" "$(DESTDIR)$(LIBDIR)/pkgconfig" "$(DESTDIR)$(CMAKEDIR)"
	install $(PROGRAM)/cooper "$(DESTDIR)$(BINDIR)"
	for host in $(notdir $(HOSTS)); do install target/examples/$$host "$(DESTDIR)$(BINDIR)/cooper-$$host" || exit; done
	install -m 644 include/cooper.h "$(DESTDIR)$(INCLUDEDIR)"
	install -m 644 $(ARCHIVE)/libcooper.a "$(DESTDIR)$(LIBDIR)"
	install $(LIBRARY)/libcooper.so "$(DESTDIR)$(LIBDIR)/libcooper.so.$(VERSION)"
	ln -sf libcooper.so.$(VERSION) "$(DESTDIR)$(LIBDIR)/$(SONAME)"
	ln -sf $(SONAME) "$(DESTDIR)$(LIBDIR)/libcooper.so"
	$(FILL) -e 's|dir=$(PREFIX)/|dir=$${prefix}/|' \
	    -e '/^[a-z]*=/s/ /\\ /g' cooper.pc.in > "$(DESTDIR)$(LIBDIR)/pkgconfig/cooper.pc"
	for file in $(CMAKE_FILES); do $(FILL) cmake/$$file.in > "$(DESTDIR)$(CMAKEDIR)/$$file" || exit; done
	chmod 644 "$(DESTDIR)$(LIBDIR)/pkgconfig/cooper.pc" $(CMAKE_FILES:%="$(DESTDIR)$(CMAKEDIR)/%")

uninstall:
	rm -f "$(DESTDIR)$(BINDIR)/cooper" "$(DESTDIR)$(INCLUDEDIR)/cooper.h"
	rm -f $(HOSTS:target/examples/%="$(DESTDIR)$(BINDIR)/cooper-%")
	for file in libcooper.a libcooper.so $(SONAME) libcooper.so.$(VERSION) pkgconfig/cooper.pc; do \
	    rm -f "$(DESTDIR)$(LIBDIR)/$$file"; done
	rm -f $(CMAKE_FILES:%="$(DESTDIR)$(CMAKEDIR)/%")
	if [ -d "$(DESTDIR)$(CMAKEDIR)" ]; then rmdir --ignore-fail-on-non-empty "$(DESTDIR)$(CMAKEDIR)"; fi

clean:
	$(CARGO) clean
