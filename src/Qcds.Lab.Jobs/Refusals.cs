namespace Qcds.Lab.Jobs;

/// <summary>The store has nothing under that id.</summary>
public sealed class NotFoundException(string message) : Exception(message);

/// <summary>A sound request that cannot be served now: the queue is full, or another process holds what it needs.</summary>
public sealed class BusyException(string message) : Exception(message);

/// <summary>The store could not be opened, read or written. What it held before is unharmed.</summary>
public sealed class StoreException(string message, Exception? cause = null) : Exception(message, cause);
