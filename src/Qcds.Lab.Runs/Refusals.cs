namespace Qcds.Lab.Runs;

/// <summary>The store has nothing under that id.</summary>
internal sealed class NotFoundException(string message) : Exception(message);

/// <summary>A sound request that cannot be served now: the queue is full, or another process holds what it needs.</summary>
internal sealed class BusyException(string message) : Exception(message);

/// <summary>The store could not be opened, read or written. What it held before is unharmed.</summary>
internal sealed class StoreException(string message, Exception? cause = null) : Exception(message, cause);
