import { readTemplate } from '../../system/files/starters';
import { handlebars } from '../../system/handlebars';

/** Renders one of the Handlebars templates in `templates/`. */
export const render = (name: string, data: object, { noEscape = false } = {}): string =>
  handlebars().compile(readTemplate(name).toString(), { noEscape, preventIndent: true })(data);
