/** Firmware's text without its control characters, with which it could move the cursor over our own messages. */
export const printable = (text: string): string => text.replace(/[^\P{Cc}\n\t]/gu, '');
