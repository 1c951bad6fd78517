//! Keeps calls: their files, lists of names, the index, uploads and MQTT.
