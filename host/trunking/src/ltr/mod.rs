//! Logic Trunked Radio: repeater controllers, radios and sites.
