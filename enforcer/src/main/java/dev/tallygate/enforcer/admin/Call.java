package dev.tallygate.enforcer.admin;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import dev.tallygate.ledger.event.Fields;
import org.jspecify.annotations.Nullable;

/** The fields that admin requests share. One that a request does not have is empty. */
record Call(Message request) {
  String text(String name) {
    FieldDescriptor field = request.getDescriptorForType().findFieldByName(name);
    return field == null ? "" : request.getField(field).toString();
  }

  String required(String name) {
    return Fields.required(name, text(name));
  }

  @Nullable String optional(String name) {
    return text(name).isEmpty() ? null : required(name);
  }

  String value() {
    return text("value");
  }

  String format() {
    return text("format");
  }

  String reason() {
    return text("reason");
  }

  String ifMatch() {
    return text("if_match");
  }

  boolean dryRun() {
    return Boolean.parseBoolean(text("dry_run"));
  }
}
