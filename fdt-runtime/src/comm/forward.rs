//! A bus behind a reference or in a box is a bus.

/// Implements the `Bus` that is in scope for `&mut B` and `Box<B>`, given its items.
macro_rules! forward_bus {
    ($(type $type:ident;)* $(fn $($rest:tt)*)?) => {
        impl<B: Bus + ?Sized> Bus for &mut B {
            $(type $type = B::$type;)*
            $(forward_bus!(@ fn $($rest)*);)?
        }

        impl<B: Bus + ?Sized> Bus for Box<B> {
            $(type $type = B::$type;)*
            $(forward_bus!(@ fn $($rest)*);)?
        }
    };
    (@ $(fn $name:ident($($argument:ident: $of:ty),* $(,)?) -> $result:ty;)*) => {$(
        fn $name(&mut self, $($argument: $of),*) -> $result {
            (**self).$name($($argument),*)
        }
    )*};
}
