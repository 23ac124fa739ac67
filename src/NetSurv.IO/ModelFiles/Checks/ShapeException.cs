namespace NetSurv.IO;

/// <summary>A field of a model file that no model can have. The message is a sentence that starts with the field's path.</summary>
internal sealed class ShapeException(string message) : Exception(message);
