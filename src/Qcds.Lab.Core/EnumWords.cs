namespace Qcds.Lab.Core;

public static class EnumWords
{
    /// <summary>How a member is spelt in messages, JSON and the store.</summary>
    public static string Word(this Enum member) => member.ToString().ToLowerInvariant();
}
