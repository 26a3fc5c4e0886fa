// A C++ host, whose own exceptions work beside the library's runtime.
#include <iostream>
#include <memory>
#include <stdexcept>
#include <string>

#include <cooper.h>

static std::string eliminate(const char *wff, const char *var) {
    const std::unique_ptr<char, decltype(&cooper_free)> result(cooper(wff, var), cooper_free);
    if (!result) {
        throw std::invalid_argument(cooper_last_error());
    }
    return result.get();
}

int main() {
    try {
        eliminate("(< 0 (* x y))", "x");
        return 1;
    } catch (const std::invalid_argument &) {
        std::cout << eliminate("(< 5 x y)", "x") << '\n';
    }
}
