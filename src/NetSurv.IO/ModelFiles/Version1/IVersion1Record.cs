namespace NetSurv.IO;

/// <summary>
/// A stored record of format version 1. Its constructor parameters are frozen: their names, types and order are the file's.
/// Version 2 adds to it in a partial declaration, with a property that is null when the feature is not used.
/// </summary>
internal interface IVersion1Record;
