//! Lets a reference to a bus, or a boxed bus, be used as a bus.

/// Implements the `Bus` that is in scope for `&mut B` and `Box<B>`. It takes the trait's types, and
/// then the signatures of its methods without `&mut self`.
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
