using System.Globalization;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Input;

namespace Qcds.Lab.Service.Mapping;

/// <summary>A page of a list that runs newest first.</summary>
/// <param name="Before">Only items with a lower number are on it.</param>
internal readonly record struct PageRequest(int Size, long Before)
{
    private const int DefaultSize = 100;
    private const int MaxSize = 1000;

    public static PageRequest Of(int pageSize, string pageToken)
    {
        int size = pageSize == 0 ? DefaultSize : Require.InRange(pageSize, 1, MaxSize, "page_size");
        long before = long.MaxValue;
        return pageToken is "" || long.TryParse(pageToken, CultureInfo.InvariantCulture, out before)
            ? new PageRequest(size, before)
            : throw new BadInputException("page_token", $"{Require.Quote(pageToken)} did not come from an earlier page.");
    }
}
