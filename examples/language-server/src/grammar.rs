//! A language of declarations whose three lists run in step, so that their dependencies cross:
//!
//! ```text
//! let width, title : int, text = 80, "Notes";
//! ```
//!
//! The first name goes with the first type and the first value. The grammar says so, and therefore
//! a missing value is a syntax error, and after the last value only `;` is offered.

lcfrs::grammar! {
    pub grammar Declarations for char {
        start File;
        leaf Name, Type, Value, Gap;
        quiet Gap;
        name Name = "a name";
        name Type = "a type";
        name Value = "a value";

        File(Gap Declaration*);
        Declaration("let" !Letter Gap names ':' Gap types '=' Gap values ';' Gap)
            <- Binding(names, types, values);
        Binding(Name Gap, Type Gap, Value Gap);
        Binding(names ',' Gap Name Gap, types ',' Gap Type Gap, values ',' Gap Value Gap)
            <- Binding(names, types, values);

        Name(Letter+);
        Letter([c if c.is_alphabetic() || c == '_']);
        Type(("int" | "bool" | "text" | '[' Type ']'));
        Value((['0'..='9']+ | "true" | "false" | '"' [c if c != '"' && c != '\n']* '"'));
        Value('[' Gap (Value Gap) ** (',' Gap) ']');
        Gap(([' ' | '\t' | '\r' | '\n'] | '#' [c if c != '\n']* '\n')*);
    }
}
